package tables

import (
	"strings"
	"testing"

	"kaplan/internal/read/sheet"
)

const plant = "Plan for May / [Variables] / Name;Objective;Who / a;3;us / b;4,5;them /  / [Linear] / Name;a;b;Relation;Limit / r;1;1;<=;1.500 / " +
	`[Constraints] / Name;Formula;Relation;Limit / g;"QUAD(x - w; M) + 0,5*A";<=;p / [Parameters] / Name;Value / p;9 / w;0;0;centre / [Matrix M] / ;a;b / a;1;0 / b;0;1`

// asWorkbook gives the same cells as one sheet of a workbook, in which nothing may move.
func asWorkbook(l *Layout) *Layout {
	book := *l.Book
	book.Format, book.Original = sheet.Workbook, []byte{}
	return Find(&book, "")
}

type step func(*Layout) (*Layout, error)

func setting(table string, row, column int, text string) step {
	return func(l *Layout) (*Layout, error) { return l.SetCells(table, []Edit{{row, column, text}}) }
}

func adding(table string, cells map[string]string) step {
	return func(l *Layout) (*Layout, error) { return l.AddRow(table, cells) }
}

func removing(table string, rows ...int) step {
	return func(l *Layout) (*Layout, error) { return l.RemoveRows(table, rows) }
}

func apply(t *testing.T, l *Layout, steps ...step) *Layout {
	t.Helper()
	for _, s := range steps {
		var err error
		if l, err = s(l); err != nil {
			t.Fatal(err)
		}
	}
	return l
}

func TestEdits(t *testing.T) {
	const rest = " max 12; 3<=1500; 5.5<=9"
	for name, c := range map[string]struct {
		steps []step
		want  string
	}{
		"a new column":  {[]step{setting(Variables, 1, 3, "1.125")}, "a[:] b[:1.125]" + rest},
		"a rename":      {[]step{setting(Variables, 0, 0, "net income"), setting(Parameters, 0, 0, "cap")}, "net income[:] b[:]" + rest},
		"a vector":      {[]step{setting(Parameters, 1, 1, "1, 2")}, "a[:] b[:] max 12; 3<=1500; 0.5<=9"},
		"new rows":      {[]step{adding(Linear, map[string]string{"b": "2"}), adding(Constraints, map[string]string{"Formula": "MAX(a, 1.5)"})}, "a[:] b[:] max 12; 3<=1500; 4<=0; 5.5<=9; 1.5>=0"},
		"new variables": {[]step{removing(Constraints, 0), adding(Variables, nil), adding(Variables, nil), adding(Variables, nil), setting(Linear, 0, 5, "10")}, "a[:] b[:] x3[:] x4[:] x5[:] max 12; 53<=1500"},
		"fewer":         {[]step{removing(Constraints, 0), removing("Matrix M", 0), removing(Variables, 0), setting("Matrix M", 0, 0, "")}, "b[:] max 4.5; 1<=1500"},
		"a new table":   {[]step{func(l *Layout) (*Layout, error) { return l.SetSetting("sense", "min") }}, "a[:] b[:] min 12; 3<=1500; 5.5<=9"},
		"a matrix":      {[]step{func(l *Layout) (*Layout, error) { return l.SetMatrix("m", [][]string{{"2", "0"}, {"0", "2"}}) }}, "a[:] b[:] max 12; 3<=1500; 10.5<=9"},
	} {
		original := layoutOf(t, plant)
		edited := apply(t, original, c.steps...)
		saved := string(edited.Text(edited.Book.Sheets[0]))
		for form, l := range map[string]*Layout{"edited": edited, "saved": layoutOf(t, saved), "workbook": apply(t, asWorkbook(original), c.steps...)} {
			if got := summary(l); got != c.want {
				t.Errorf("%s, %s: got %s, want %s", name, form, got, c.want)
			}
		}
		if !strings.HasPrefix(saved, "Plan for May\n") || !strings.Contains(saved, "them") || !strings.Contains(saved, "centre") || summary(original) != "a[:] b[:]"+rest {
			t.Errorf("%s lost something: %s", name, saved)
		}
	}
}

func TestRefusedEdits(t *testing.T) {
	for want, s := range map[string]step{
		"is taken":         setting(Variables, 0, 0, "P"),
		"needs a name":     setting(Variables, 0, 0, " "),
		"no such cell":     setting(Variables, 0, 99, "1"),
		"taken for a note": setting(Parameters, 0, 1, ""),
		"run over":         setting(Parameters, 1, 1, "1, 2, 3"),
		"no column":        adding(Linear, map[string]string{"zinc": "1"}),
		"vector of 2":      func(l *Layout) (*Layout, error) { return l.SetParameter("w", "1") },
		"not a number":     func(l *Layout) (*Layout, error) { return l.SetParameter("p", "many") },
		"it has p, w":      func(l *Layout) (*Layout, error) { return l.SetParameter("radius", "1") },
		"not a setting":    func(l *Layout) (*Layout, error) { return l.SetSetting("colour", "red") },
	} {
		if _, err := s(layoutOf(t, plant)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q in it", err, want)
		}
	}
}

func TestViewAndLocate(t *testing.T) {
	l := layoutOf(t, plant)
	if v := l.View(Linear); strings.Join(v.Headings(), " ") != "Name a b Relation Limit" || v.Cell(0, 4) != "1500" || l.View(Parameters).Cell(1, 1) != "0, 0" {
		t.Errorf("%v shows %q", v.Headings(), v.Cell(0, 4))
	}
	m, err := l.Build()
	if err != nil {
		t.Fatal(err)
	}
	if name, row, column, _ := l.Locate(m.Constraints[1].Place); name != Constraints || row != 0 || column != 1 {
		t.Errorf("the constraint is at %s %d %d", name, row, column)
	}
	if name, row, column, _ := l.Locate(m.Parameters[1].Place); name != Parameters || row != 1 || column != 1 {
		t.Errorf("the parameter is at %s %d %d", name, row, column)
	}
}

func TestTryConstraintAmidFaults(t *testing.T) {
	l := apply(t, layoutOf(t, plant), setting(Variables, 0, 1, "three"))
	m, err := l.TryConstraint("NORM(x - w, 2) + 0.5", "<=", "p")
	if err != nil || len(m.Constraints) != 1 || m.Constraints[0].Limit != 9 {
		t.Errorf("got %v, %v", m, err)
	}
	if _, err := l.TryConstraint("zinc", "", ""); err == nil || err.Error() != `"zinc" is not a variable or a parameter` {
		t.Errorf("got %v", err)
	}
}

func BenchmarkEdit(b *testing.B) {
	l := layoutOf(b, largeModel(100_000))
	for b.Loop() {
		edited, err := l.SetCells(Variables, []Edit{{50_000, 3, "7"}})
		if err != nil || edited.View(Variables).Cell(50_000, 3) != "7" {
			b.Fatal(err)
		}
	}
}
