//go:build !nogui

package grid

import (
	"errors"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/lang"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"kaplan/ui/internal/tabular"
)

var errTooLong = errors.New("this cell is too long to edit here; paste a new text over it, or edit the file")

// CopyAll puts the whole table on the clipboard, with its headings.
func (g *Grid) CopyAll() { g.copy(g.table.All(), true) }

func (g *Grid) copy(block tabular.Block, headings bool) {
	if !g.empty() && !g.refuse(block.Check()) {
		table, style := g.table, tabular.CopyStyle{Headings: headings, DecimalComma: decimalComma()}
		g.Background(func() func() {
			text := table.Copy(block, style)
			return func() { fyne.CurrentApp().Clipboard().SetContent(text) }
		})
	}
}

// decimalComma says whether the user's region, and so their Excel, writes 1,5 for 1.5.
func decimalComma() bool {
	region := language.Make(lang.SystemLocale().String())
	return strings.Contains(message.NewPrinter(region).Sprint(1.5), ",")
}

// paste writes the clipboard from the selection's first cell. One value fills the selection.
func (g *Grid) paste() {
	block, text := g.Selection(), fyne.CurrentApp().Clipboard().Content()
	if text == "" || g.Editable == nil || !g.Editable(block.First) { // a table with no rows yet takes a paste too
		return
	}
	rows := tabular.Pasted(text)
	if len(rows) == 1 && len(rows[0]) == 1 {
		if g.refuse(block.Check()) {
			return
		}
		rows = filled(block, rows[0][0])
	}
	g.OnEdit(block.First, rows)
}
