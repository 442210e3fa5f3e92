//go:build !nogui

package ui

import (
	"strings"

	"fyne.io/fyne/v2"

	"kaplan/ui/internal/grid"
	"kaplan/ui/internal/tabular"
	"kaplan/ui/internal/workspace"
)

// sheetView shows a sheet beside some fields for references. Selecting cells fills in
// the field that was last clicked, as in Excel's dialogs.
type sheetView struct {
	win    *window
	root   fyne.CanvasObject
	sheets *dropDown
	grid   *grid.Grid
	hint   *line
	table  tabular.Table
	fields []*field
	target *field
	kept   string // the areas that the target already had, if it ended in a comma
	// home is the sheet that references are relative to; nil for whichever is shown.
	home func() string
}

func newSheetView(win *window, onSheet func(name string)) *sheetView {
	v := &sheetView{win: win, grid: win.newGrid(), hint: newLine("").quiet()}
	v.grid.FreezeName, v.grid.OnSelect = false, v.pick
	v.sheets = newDropDown(win.work.SheetNames(), func(name string) {
		page := win.work.SheetPage(name)
		v.table, v.grid.EmptyText = page.Table, page.Empty
		v.grid.Reset()
		v.mark()
		onSheet(name)
	})
	v.sheets.PlaceHolder = "Sheet"
	v.root = column(row(newLabel("Sheet"), wide(170, v.sheets), grow(1, v.hint)), grow(1, v.grid))
	return v
}

// field makes a field that the sheet can fill in.
func (v *sheetView) field(what, hint string, onChanged func()) *field {
	f := newField(hint, nil)
	f.OnChanged = func(text string) {
		if v.win.Canvas().Focused() == f {
			v.keep(text)
		}
		v.mark()
		onChanged()
	}
	v.fields = append(v.fields, f)
	f.onFocus = func() { v.aim(f, what) }
	return f
}

func (v *sheetView) aim(f *field, what string) {
	v.target = f
	v.keep(f.Text)
	v.hint.set("Drag over the cells for " + what + ".")
	v.mark()
	if blocks := workspace.Blocks(f.Text); len(blocks) > 0 && !v.elsewhere() && v.table.All().Contains(blocks[0].Last) {
		v.grid.Reveal(blocks[0].Last)
		v.grid.Reveal(blocks[0].First)
	}
}

func (v *sheetView) keep(text string) {
	if v.kept = ""; strings.HasSuffix(strings.TrimSpace(text), ",") {
		v.kept = text
	}
}

func (v *sheetView) elsewhere() bool { return v.home != nil && v.home() != v.sheets.Selected }

// mark picks out the target's cells, or every field's until there is a target.
func (v *sheetView) mark() {
	var blocks []tabular.Block
	for _, f := range v.fields {
		if (v.target == nil || v.target == f) && !v.elsewhere() {
			blocks = append(blocks, workspace.Blocks(f.Text)...)
		}
	}
	v.grid.SetTable(workspace.Marking(v.table, blocks))
}

func (v *sheetView) pick(block tabular.Block) {
	if v.target == nil {
		return
	}
	otherSheet := ""
	if v.elsewhere() {
		otherSheet = v.sheets.Selected
	}
	v.target.replace(v.kept + workspace.Reference(otherSheet, block))
}
