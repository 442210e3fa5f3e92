//go:build !nogui

package grid

import (
	"slices"
	"strconv"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"kaplan/ui/internal/tabular"
)

// LongestEdit is the most characters that Fyne's Entry handles without stalling.
const LongestEdit = 20_000

// editor is the entry that stands over the cell being edited.
type editor struct {
	widget.Entry
	grid *Grid
	at   tabular.Spot
	// replacing is Excel's Enter mode, begun by typing: the side arrows then leave the cell.
	replacing bool
}

func newEditor(g *Grid) *editor {
	e := &editor{grid: g}
	e.ExtendBaseWidget(e)
	e.Wrapping, e.Hidden = fyne.TextWrap(fyne.TextTruncateClip), true
	return e
}

// Edit opens the current cell for editing, or offers its choices.
func (g *Grid) Edit() {
	if !g.editable(g.cursor) {
		if g.OnOpen != nil && !g.empty() {
			g.OnOpen(g.cursor)
		}
		return
	}
	g.Reveal(g.cursor)
	if g.Choices != nil && len(g.Choices(g.cursor)) > 0 {
		g.offer(g.Choices(g.cursor))
		return
	}
	if text := g.editedText(g.cursor); len(text) <= LongestEdit {
		g.editor.begin(text, false)
	} else {
		g.refuse(errTooLong)
	}
}

// editedText is what a cell holds, without the number format that may hide some of it.
func (g *Grid) editedText(s tabular.Spot) string {
	cell := g.table.Cell(s.Row, s.Column)
	if cell.IsNumber && cell.Look != nil {
		return strconv.FormatFloat(cell.Value, 'g', -1, 64)
	}
	return cell.Text
}

// Commit ends any edit under way, keeping what was typed.
func (g *Grid) Commit() { g.editor.commit() }

func (g *Grid) offer(choices []string) {
	at := g.cursor
	var items []*fyne.MenuItem
	for _, choice := range choices {
		label := choice
		if label == "" {
			label = "(blank)"
		}
		items = append(items, fyne.NewMenuItem(label, func() { g.OnEdit(at, [][]string{{choice}}) }))
	}
	corner, cell := g.area(tabular.Between(at, at), g.strips())
	menu := widget.NewPopUpMenu(fyne.NewMenu("", items...), g.canvas())
	menu.ShowAtRelativePosition(corner.AddXY(0, rowHeight), g)
	menu.Resize(menu.MinSize().Max(cell))
}

func (e *editor) begin(text string, replacing bool) {
	e.at, e.replacing = e.grid.cursor, replacing
	e.Show()
	e.grid.Select(e.at)
	e.SetText(text)
	e.CursorColumn = utf8.RuneCountInString(text)
	if c := e.grid.canvas(); c != nil {
		c.Focus(e)
	}
}

func (e *editor) commit() {
	if !e.Visible() {
		return
	}
	e.cancel()
	if g := e.grid; g.table.All().Contains(e.at) && e.Text != g.editedText(e.at) {
		g.OnEdit(e.at, [][]string{{e.Text}})
	}
}

func (e *editor) cancel() {
	if !e.Visible() {
		return
	}
	e.Hide()
	if c := e.grid.canvas(); c != nil && c.Focused() == e {
		c.Focus(e.grid)
	}
}

// AcceptsTab implements fyne.Tabbable.
func (e *editor) AcceptsTab() bool { return true }

// FocusLost keeps what was typed when the user goes elsewhere.
func (e *editor) FocusLost() {
	e.Entry.FocusLost()
	e.commit()
}

// TypedKey leaves the cell by the keys that do so in Excel.
func (e *editor) TypedKey(key *fyne.KeyEvent) {
	rows, columns := direction(key.Name)
	switch key.Name {
	case fyne.KeyEscape:
		e.cancel()
		return
	case fyne.KeyReturn, fyne.KeyEnter:
		rows = 1
	case fyne.KeyTab:
		columns = 1
	case fyne.KeyUp, fyne.KeyDown:
	case fyne.KeyF5:
		e.commit()
		e.grid.TypedKey(key)
		return
	default:
		if !e.replacing || key.Name != fyne.KeyLeft && key.Name != fyne.KeyRight {
			e.Entry.TypedKey(key)
			return
		}
	}
	e.commit()
	e.grid.move(rows, columns, false)
}

func (g *Grid) clearSelection() {
	block := g.Selection()
	if g.editable(block.First) && !g.refuse(block.Check()) {
		g.OnEdit(block.First, filled(block, ""))
	}
}

func filled(b tabular.Block, text string) [][]string {
	return slices.Repeat([][]string{slices.Repeat([]string{text}, b.Columns())}, b.Rows())
}

// refuse reports err, if there is one, and says whether there was.
func (g *Grid) refuse(err error) bool {
	if err != nil && g.OnError != nil {
		g.OnError(err)
	}
	return err != nil
}
