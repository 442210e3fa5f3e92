//go:build !nogui

package grid

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"kaplan/ui/internal/tabular"
)

// FocusGained implements fyne.Focusable.
func (g *Grid) FocusGained() {
	g.focused = true
	g.Refresh()
}

// FocusLost implements fyne.Focusable.
func (g *Grid) FocusLost() {
	g.focused, g.shift = false, false
	g.Refresh()
}

func isShift(e *fyne.KeyEvent) bool {
	return e.Name == desktop.KeyShiftLeft || e.Name == desktop.KeyShiftRight
}

// KeyDown implements desktop.Keyable.
func (g *Grid) KeyDown(e *fyne.KeyEvent) { g.shift = g.shift || isShift(e) }

// KeyUp implements desktop.Keyable.
func (g *Grid) KeyUp(e *fyne.KeyEvent) { g.shift = g.shift && !isShift(e) }

// TypedRune implements fyne.Focusable: typing replaces the current cell.
func (g *Grid) TypedRune(r rune) {
	if g.editable(g.cursor) {
		g.editor.begin(string(r), true)
	}
}

// TypedKey implements fyne.Focusable.
func (g *Grid) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyReturn, fyne.KeyEnter, fyne.KeyF2:
		if g.OnChoose != nil && !g.empty() && !g.editable(g.cursor) {
			g.OnChoose(g.cursor)
		}
		g.Edit()
	case fyne.KeyDelete, fyne.KeyBackspace:
		g.clearSelection()
	case fyne.KeyHome:
		g.move(0, -g.table.Columns, g.shift)
	case fyne.KeyEnd:
		g.move(0, g.table.Columns, g.shift)
	case fyne.KeyPageUp:
		g.move(-g.pageRows(), 0, g.shift)
	case fyne.KeyPageDown:
		g.move(g.pageRows(), 0, g.shift)
	default:
		if rows, columns := direction(e.Name); rows != 0 || columns != 0 {
			g.move(rows, columns, g.shift)
		} else if c := g.canvas(); c != nil && c.OnTypedKey() != nil {
			c.OnTypedKey()(e) // the window's own keys, such as F5
		}
	}
}

func direction(key fyne.KeyName) (rows, columns int) {
	switch key {
	case fyne.KeyUp:
		return -1, 0
	case fyne.KeyDown:
		return 1, 0
	case fyne.KeyLeft:
		return 0, -1
	case fyne.KeyRight:
		return 0, 1
	case fyne.KeyHome:
		return -1, -1
	case fyne.KeyEnd:
		return 1, 1
	}
	return 0, 0
}

func (g *Grid) move(rows, columns int, extend bool) {
	if extend {
		g.Extend(tabular.Spot{Row: g.corner.Row + rows, Column: g.corner.Column + columns})
	} else {
		g.Select(tabular.Spot{Row: g.cursor.Row + rows, Column: g.cursor.Column + columns})
	}
}

// TypedShortcut implements fyne.Shortcutable.
func (g *Grid) TypedShortcut(shortcut fyne.Shortcut) {
	switch s := shortcut.(type) {
	case *fyne.ShortcutCopy:
		g.copy(g.Selection(), g.Sortable && g.Selection() == g.table.All())
	case *fyne.ShortcutCut:
		g.copy(g.Selection(), false)
		g.clearSelection()
	case *fyne.ShortcutPaste:
		g.paste()
	case *fyne.ShortcutSelectAll:
		g.selectBlock(g.table.All())
	case *desktop.CustomShortcut:
		if rows, columns := direction(s.KeyName); rows != 0 || columns != 0 {
			g.move(rows*g.table.Rows, columns*g.table.Columns, s.Modifier&fyne.KeyModifierShift != 0)
		}
	}
}
