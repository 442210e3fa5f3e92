//go:build !nogui

package grid

import (
	"fmt"
	"image/color"
	"strconv"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/test"

	"kaplan/ui/internal/look"
	"kaplan/ui/internal/preferences"
	"kaplan/ui/internal/tabular"
)

// huge shows 100,000 rows by as many columns, and counts the cells asked for.
func huge(tb testing.TB) (g *Grid, asked *int) {
	tb.Helper()
	test.NewTempApp(tb).Settings().SetTheme(look.Theme{Choice: preferences.Light})
	g, asked = New(), new(int)
	g.FreezeName = true
	g.SetTable(tabular.Table{Rows: 100_000, Columns: 100_000, Heading: func(c int) string { return fmt.Sprint("x", c) },
		Cell: func(row, column int) tabular.Cell {
			*asked++
			return tabular.Text(fmt.Sprint(row, ":", column))
		}})
	test.NewTempWindow(tb, g).Resize(fyne.NewSize(1000, 500))
	return g, asked
}

func press(g *Grid, x, y float32) {
	g.MouseDown(&desktop.MouseEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(x, y)}, Button: desktop.MouseButtonPrimary})
}

func dragTo(g *Grid, x, y float32) {
	g.Dragged(&fyne.DragEvent{PointEvent: fyne.PointEvent{Position: fyne.NewPos(x, y)}})
	g.DragEnd()
}

func TestGoingToTheFarCornerTouchesOnlyWhatIsInView(t *testing.T) {
	g, asked := huge(t)
	*asked = 0
	g.TypedShortcut(&desktop.CustomShortcut{KeyName: fyne.KeyEnd, Modifier: fyne.KeyModifierControl})
	if _, size := g.area(g.Selection(), g.strips()); g.Current() != g.table.All().Last || size.IsZero() || *asked > 5000 {
		t.Errorf("at %v, in an area of %v, after asking for %d cells", g.Current(), size, *asked)
	}
}

func TestScrollBarReachesTheLastRow(t *testing.T) {
	g, _ := huge(t)
	x := g.Size().Width - barThickness/2
	press(g, x, rowHeight+2)
	dragTo(g, x, g.Size().Height)
	if g.scroll.Row+g.pageRows() != g.table.Rows {
		t.Errorf("the first row in view is %d", g.scroll.Row)
	}
}

func TestDraggingSelectsABlockThatCopies(t *testing.T) {
	g, _ := huge(t)
	strips := g.strips()
	press(g, strips[1].x+20, 2.5*rowHeight)
	dragTo(g, strips[2].x+20, 3.5*rowHeight)
	g.TypedShortcut(&fyne.ShortcutCopy{})
	if got := fyne.CurrentApp().Clipboard().Content(); got != "1:1\t1:2\n2:1\t2:2\n" {
		t.Errorf("copied %q", got)
	}
}

func TestCopyingBillionsOfCellsIsRefused(t *testing.T) {
	g, _ := huge(t)
	var refusal error
	g.OnError = func(err error) { refusal = err }
	if g.CopyAll(); refusal == nil {
		t.Error("it was not refused")
	}
}

func TestEnterKeepsAnEditAndEscapeDropsIt(t *testing.T) {
	g, _ := huge(t)
	var edits []string
	g.Editable = func(tabular.Spot) bool { return true }
	g.OnEdit = func(at tabular.Spot, rows [][]string) { edits = append(edits, fmt.Sprint(at, rows)) }
	for _, key := range []fyne.KeyName{fyne.KeyReturn, fyne.KeyEscape, fyne.KeyTab} {
		g.TypedRune('4')
		g.editor.TypedRune('2')
		g.editor.TypedKey(&fyne.KeyEvent{Name: key})
	}
	if got := fmt.Sprint(edits, g.Current()); got != "[{0 0} [[42]] {1 0} [[42]]] {1 1}" {
		t.Errorf("the edits and the current cell are %s", got)
	}
}

func BenchmarkPageDown(b *testing.B) {
	g, _ := huge(b)
	for b.Loop() {
		g.Select(tabular.Spot{Row: (g.Current().Row + g.pageRows()) % g.table.Rows})
	}
}

// BenchmarkScrollASheet repaints a formatted sheet of 50,000 cells.
func BenchmarkScrollASheet(b *testing.B) {
	test.NewTempApp(b).Settings().SetTheme(look.Theme{})
	g, format := New(), &tabular.Look{Fill: color.NRGBA{R: 200, A: 255}, Borders: [4]float32{1, 1, 1, 1}}
	g.SetTable(tabular.Table{Rows: 200, Columns: 250, Heading: strconv.Itoa, Width: func(int) float32 { return 6 },
		Cell: func(row, c int) tabular.Cell {
			return tabular.Cell{Text: strconv.Itoa(row * c), IsNumber: true, Look: format, Signs: tabular.Changed}
		}})
	g.Resize(fyne.NewSize(1080, 460))
	for step := 0; b.Loop(); step++ {
		g.Select(tabular.Spot{Row: step * 7 % 200, Column: step % 250})
	}
}
