package tables

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// layoutOf reads a CSV file whose lines end with " / ".
func layoutOf(t testing.TB, text string) *Layout {
	t.Helper()
	book, err := sheet.Read("plan.csv", []byte(strings.ReplaceAll(text, " / ", "\n")))
	if err != nil {
		t.Fatal(err)
	}
	return Find(book, "")
}

// summary gives a model's bounds, and its formulas' values at x = (1, 2, ...).
func summary(l *Layout) string {
	m, err := l.Build()
	if err != nil {
		return err.Error()
	}
	x := make([]float64, len(m.Variables))
	var text strings.Builder
	for i, v := range m.Variables {
		x[i] = float64(i + 1)
		bounds := strings.NewReplacer("-Inf", "", "+Inf", "").Replace(fmt.Sprint(v.Lower, ":", v.Upper))
		fmt.Fprintf(&text, "%s[%s] ", v.Name, bounds)
	}
	values := m.Graph.Values(x)
	fmt.Fprintf(&text, "%s %.9g", m.Sense, values[m.Objective])
	for _, c := range m.Constraints {
		fmt.Fprintf(&text, "; %.9g%s%g", values[c.Formula], c.Relation, c.Limit)
	}
	return text.String()
}

const (
	two      = "[Variables] / Name,Objective / a,3 / b,4 / "
	twoGives = "a[:] b[:] max 11"
	formulas = "[Constraints] / Name,Formula,Relation,Limit / "
)

var soundFiles = map[string]struct{ text, want string }{
	"columns in any order":  {"[Variables] / x*,Upper (t),c,NAME / 1,5,3,a / [Linear] / b,Relation,A,Name / 7,=<,2,r", "a[:5] max 3; 2<=7"},
	"a variable named b":    {two + "[Linear] / Name,b,a,Relation,Limit / r,10,1,≥,7", twoGives + "; 21>=7"},
	"variables named Limit": {"[Variables] / Name / name / limit / [Linear] / Name,name,limit,Relation,Limit / r,1,10,<,7", "name[:] limit[:] max 0; 21<=7"},
	"linear rows first":     {two + formulas + "g,a,=,1 / [Linear] / Name,b,Relation,Limit / r,1,<=,7", twoGives + "; 2<=7; 1=1"},
	"relation by default":   {"[Model] / Relation,>= / " + two + "[Linear] / a,Limit / 2,7", twoGives + "; 2>=7"},
	"limits that vary":      {two + formulas + "g,a,<=,2*b / h,a - 5,, / i,a + b <= 4,,", twoGives + "; -3<=0; -4>=0; 3<=4"},
	"infinite limits":       {two + formulas + "g,a,<=,inf / h,a,>=,-1e30", twoGives},
	"bounds in words":       {"[Variables] / Name,Lower,Upper / a,-∞,none / b, $-   ,cap / [Parameters] / cap,inf", "a[:] b[0:] max 0"},
	"binary":                {"[Variables] / Name,Integer,Upper / a,Binary,5 / b,yes,5", "a[0:1] b[:5] max 0"},
	"parameters of later":   {"[Variables] / Name,Objective / a,2*p / [Parameters] / Name,Value / p,q+1 / q,10%", "a[:] max 2.2"},
	"vector and note":       {two + formulas + `g,"SUMPRODUCT(w, x)",, / [Parameters] / Name,Value / w,10,p,per tonne / p,100`, twoGives + "; 210>=0"},
	"a unit like a name":    {two + formulas + "g,a,<=,r / [Parameters] / Name,Value,Unit / r,4,m / m,1,kg", twoGives + "; 1<=4"},
	"x given away":          {two + formulas + "g,a*x,, / [Parameters] / x,7", twoGives + "; 7>=0"},
	"labels by name":        {two + formulas + `g,"QUAD(x, M)",, / [Matrix M] / Covariances / ,B,A,Notes / B,10,0,high / A,0,1`, twoGives + "; 41>=0"},
	"labels on one side":    {two + formulas + `g,"QUAD(x, M)",, / [Matrix M] / b,a / 10,0 / 0,1`, twoGives + "; 41>=0"},
	"labels with no corner": {two + formulas + `g,"QUAD(x, M)",, / [Matrix M] / b,a / b,10,0 / a,0,1`, twoGives + "; 41>=0"},
	"years as labels":       {two + formulas + `g,"SUM(MMULT(M, x))",, / [matrix_M] / ,2020,2021 / north,1,10`, twoGives + "; 21>=0"},
	"years down the side":   {two + formulas + `g,"SUM(MMULT(M, x))",, / [Matrix M] / Year,b,a / 2020,10,1 / 2021,10,1`, twoGives + "; 42>=0"},
	"bare form":             {"[Model] / Relation,<= / [c] / 3 / p / [A] / 1, / ,1 / [b] / 5,6 / [Parameters] / p,4", "x1[:] x2[:] max 11; 1<=5; 2<=6"},
	"notes and totals":      {"[Variables] / Plan for May / Name,Objective,Who / a,3,us / # later / b,4 / Total,7 /  / All figures in tonnes / [Notes] / 1,2", twoGives},
	"side by side":          {"[Variables],,,[Linear] / Name,Objective,,Name,a,Relation,Limit / a,3,,r,2,<=,7 / b,4", twoGives + "; 2<=7"},
	"continued":             {two + formulas + "g,a +,<=,5 / (continued),b / [Variables (continued)] / d,1", "a[:] b[:] d[:] max 14; 3<=5"},
	"thousands by a clue":   {`[Variables] / Name,Upper / a,"1,500" / b,0.5`, "a[:1500] b[:0.5] max 0"},
	"a clue of commas":      {"[Variables] / Name;Upper / a;1.500 / b;0,5", "a[:1500] b[:0.5] max 0"},
	"three decimals":        {"[Variables] / Name,Upper / a,1.125", "a[:1.125] max 0"},
	"a stated mark":         {"[Model] / Decimal mark\tcomma / [Variables] / Name\tUpper / a\t1.500", "a[:1500] max 0"},
	"names are no clue":     {"[Variables] / Name;Upper;Note / 1.1;2,5;3.5", "1.1[:2.5] max 0"},
	"formulas left as text": {"[Variables] / Name;Upper / a;0,5 / [Constraints] / Formula / MAX(a, 2.5) / SUM(1,2)", "a[:0.5] max 0; 2.5>=0; 3>=0"},
	"formulas with commas":  {"[Variables] / Name;Upper / a;0,5 / [Constraints] / Formula / 0,25*a / SUM(1,5*a) / 1,125*a", "a[:0.5] max 0; 0.25>=0; 1.5>=0; 1.125>=0"},
	"settings turned round": {"[Model] / min,Sense / 2,Objective,a / " + two, "a[:] b[:] min 12"},
	"units and rules":       {"[Variables] / Name.,Lower,Upper / ,-,tonnes / \"Net / pay\",1,2 / ====", "Net pay[1:2] max 0"},
	"points and semicolons": {"[Variables] / Name;Upper / a;0.5 / [Constraints] / Formula / \"MAX(a; 1.125)\"", "a[:0.5] max 0; 1.125>=0"},
	"POWER takes two":       {"[Variables] / Name;Upper / a;0,5 / [Constraints] / Formula / POWER(a+1,2)", "a[:0.5] max 0; 4>=0"},
	"currencies as names":   {"[Variables] / Name,c / USD,-EUR / " + formulas + "g,USD - 5,, / [Parameters] / EUR,2", "USD[:] max -2; -4>=0"},
	"full-width letters":    {two + "［Constraints］ / Formula,Relation,Limit / ＭＡＸ（ａ，２）,＜＝,９．５", twoGives + "; 2<=9.5"},
	"pasted signs":          {two + formulas + "g,2×b² − a,⩽,\u00a05", twoGives + "; 7<=5"},
}

func TestSoundFiles(t *testing.T) {
	for name, c := range soundFiles {
		if got := summary(layoutOf(t, c.text)); got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestExportsReadTheSame(t *testing.T) {
	for name, c := range soundFiles {
		l := layoutOf(t, c.text)
		sheets, err := l.Sheets()
		if got := summary(Find(&sheet.Book{Sheets: sheets}, "")); err != nil || got != c.want {
			t.Errorf("%s as sheets: got %s, %v", name, got, err)
		}
		text, err := l.Sections()
		if got := summary(layoutOf(t, string(text))); err != nil || got != c.want {
			t.Errorf("%s as sections: got %s, %v", name, got, err)
		}
	}
}

func TestExportFitsAWorkbook(t *testing.T) {
	const entries = sheet.WorkbookColumns + 10
	long := strings.Repeat("a + ", 10_000) + "b"
	l := layoutOf(t, "[Model] / Objective,"+long+" / "+two+formulas+"g,"+long+",<=,SUM(w) + SUM([risk: a/b]) / [Matrix risk: a/b] / 1 / [Parameters] / w"+strings.Repeat(",1", entries))
	sheets, err := l.Sheets()
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range sheets {
		for c := range s.Cells(sheet.Everything) {
			if len(c.Text) > sheet.WorkbookText || !fitsSheetName(s.Name) {
				t.Fatalf("%s has a cell of %d characters", s.Name, len(c.Text))
			}
		}
	}
	if got := summary(Find(&sheet.Book{Sheets: sheets}, "")); got != fmt.Sprint("a[:] b[:] max 10013; 10002<=", entries+1) {
		t.Errorf("got %s", got)
	}
}

var faultyFiles = map[string]string{
	`[Variables] / Name,Upper / a,"1,500"`:                                         `B3: "1,500" is ambiguous`,
	"[Variables] / Name;Upper / a;1.500":                                           `B3: "1.500" is ambiguous`,
	"[Variables] / Name;Upper / a;0,5 / b;1,5 / d;2.5":                             `B5: "2.5" is written for a decimal point`,
	"[Variables] / Name;Upper / a;0,5 / [Constraints] / Formula / MAX(0,5)":        "A6: 0,5 may be one number or two",
	"[Variables] / Name;Upper / a;0,5 / [Constraints] / Formula / 1.500 * a":       "A6: 1.500 is ambiguous",
	"[Variables] / Name,Upper / a,2,000.5":                                         `C3: "000.5" is one cell too many`,
	"[Model] / Objective,0,5*a / " + two:                                           `C2: "5*a" is one cell too many`,
	"[Variables] / Name,Upper / a,2024-01-02":                                      "B3: \"2024-01-02\" looks like a date",
	"[Variables] / Name,Upper / a,-":                                               "B3: a dash",
	"[Variables] / Name,Lower / a,inf":                                             "B3: \"inf\" is an infinity of the wrong sign",
	"[Variables] / Name,Upper / a,####":                                            "B3: the cell shows",
	"[Variables] / Name,Uper / a,1":                                                "B2: \"Uper\" is not a heading; did you mean Upper?",
	"[Variables] / Name,Upper,upper / a,1,2":                                       "C2: there are two columns",
	"[Variables] / Name,Upper / ,1":                                                "A3: this row has no name",
	"[Variables] / Name,Upper / a,b / b,1":                                         "B3: \"b\" depends on a variable",
	"[Variables] / Name,Integer / a,maybe":                                         "B3: \"maybe\" is not yes",
	"[Variables] / a,1":                                                            "A2: the table Variables needs a row of headings",
	"[Model] / Sense,biggest / " + two:                                             "B2: \"biggest\" is not max or min",
	"[Model] / min / " + two:                                                       "A2: \"min\" needs the name of its setting",
	`[Variables] / Name,Upper / a,"1,500" / [Constraints] / Formula / "MAX(a, 1)"`: `B3: "1,500" is ambiguous`,
	"[Variables] / Name,Profit / a,1":                                              "B2: the model has no objective",
	"[Variables] / Name,Type / a,Binary":                                           "B2: if the column \"Type\" marks whole numbers",
	"[Variables] / Name / EUR / " + formulas + "g,2 EUR,<=,1":                      "B6: \"2 EUR\" is not a formula",
	"[Model] / Sens,min / " + two:                                                  "A2: \"Sens\" is not a setting",
	"[Model] / Sense: min / " + two:                                                "A2: \"Sense: min\" has a setting and its value in one cell",
	two + "[Contraints] / Formula / a":                                             "A5: \"Contraints\" is not the name of a table",
	two + two:                                                                      "A5: the table Variables is here a second time",
	two + formulas + "g,a,<=,":                                                     "D7: the limit is missing",
	two + formulas + "g,a,,1":                                                      "C7: the relation is missing",
	two + formulas + "g,x,<=,1":                                                    "B7: \"x\" gives 2 numbers",
	two + "[Linear] / Name,a,,Relation,Limit / r,1,2,<=,1":                         "C7: the number \"2\" stands in a column with no heading",
	two + "[Parameters] / p,q / q,p":                                               "A6: \"p\" depends on itself",
	two + "[Parameters] / A,1":                                                     "A6: \"A\" is the name of a variable too",
	two + "[Parameters] / w,1,,3":                                                  "C6: this cell is blank",
	two + "[Parameters] / Name,Value,Who / w,1,us,3":                               "D7: this number stands after a note",
	two + "[Matrix M] / ,a,bb / a,1,0 / b,0,1":                                     "C6: the label \"bb\" is not a variable",
	two + "[Matrix M] / 1 / 2,3":                                                   "B6: only one half",
	two + "[Matrix M] / 1,2 / two,3":                                               "A7: \"two\" is not a number",
	"[Model] / Relation,< / [c] / 3,four / [A] / 1,2 / [b] / 1":                    "B4: \"four\" is not a number",
}

func TestFaultyFiles(t *testing.T) {
	for text, want := range faultyFiles {
		if got := summary(layoutOf(t, text)); !strings.Contains(got, "plan.csv: "+want) {
			t.Errorf("%s\ngave %s, want %s", text, got, want)
		}
	}
}

func TestAllFaultsAreListedOnce(t *testing.T) {
	_, err := layoutOf(t, formulas+"g,a*p,<=,p / h,zinc,<=,1 / [Parameters] / p,one / [Variables] / Name,Lower / a,two").Build()
	var problems model.Problems
	errors.As(err, &problems)
	var cells []string
	for _, p := range problems {
		cells = append(cells, p.Place.Cell())
	}
	if got := strings.Join(cells, " "); got != "B4 B6 B9" {
		t.Errorf("got %v", err)
	}
}

func TestWarnings(t *testing.T) {
	for text, want := range map[string]string{
		two:                                    "does not state its Sense",
		two + "[Notes] / text":                 "Ignored, as not tables of the model: [Notes]",
		"[Variables] / Name;Upper / a;1,500":   `B3: "1,500" could be 1500 or 1.5`,
		"[Variables] / Name,c,Profit / a,1,1":  `C2: the column "Profit"`,
		"[Variables] / Name,x* / a,1 / b":      `no value for "b"`,
		two + "[Parameters] / w,1,two":         `C6: "two" is taken as a note`,
		two + "[Matrix M] / 1,,1 / 1,1,1":      "count as 0",
		"[Variables] / Name,Lower / a,1,,3 / ": `D3: the number "3" stands under no heading`,
	} {
		m, err := layoutOf(t, text).Build()
		if err != nil || !strings.Contains(strings.Join(m.Warnings, "\n"), want) {
			t.Errorf("%s gave %v, %v", text, m, err)
		}
	}
}

func TestSettings(t *testing.T) {
	for limit, seconds := range map[string]float64{"90": 90, "1.5 min": 90, "2h": 7200, "0:01:30": 90, "60s": 60} {
		m, err := layoutOf(t, "[Model] / Setting,Value / Title,Plan / METHOD,Kelley / Gap,0.01% / time_limit:,"+limit+" / "+two).Build()
		if err != nil {
			t.Fatal(err)
		}
		if s := m.Settings; m.Title != "Plan" || s.Method != "kelley" || s.Gap != 1e-4 || s.TimeLimit.Seconds() != seconds {
			t.Errorf("%s gave %+v", limit, s)
		}
	}
}

func FuzzSections(f *testing.F) {
	for _, c := range soundFiles {
		f.Add(strings.ReplaceAll(c.text, " / ", "\n"))
	}
	for text := range faultyFiles {
		f.Add(strings.ReplaceAll(text, " / ", "\n"))
	}
	f.Fuzz(func(t *testing.T, text string) {
		book, err := sheet.Read("plan.csv", []byte(text))
		if err != nil {
			return
		}
		l := Find(book, "")
		for _, name := range l.Names() {
			v := l.View(name)
			v.Cell(v.Len()-1, len(v.Headings())-1)
			if added, err := l.AddRow(name, nil); err == nil {
				_, _ = added.RemoveRows(name, []int{0})
			}
		}
		m, err := l.Build()
		var problems model.Problems
		if err != nil && (!errors.As(err, &problems) || len(problems) == 0) || err == nil && len(m.Variables) == 0 {
			t.Fatalf("%q gave %v", text, err)
		}
		for _, p := range problems {
			l.Locate(p.Place)
		}
		if sheets, fault := l.Sheets(); err == nil && fault == nil {
			if got, want := summary(Find(&sheet.Book{Sheets: sheets}, "")), summary(l); got != want {
				t.Fatalf("%q is %s, but its report is %s", text, want, got)
			}
		}
	})
}

func largeModel(n int) string {
	var text strings.Builder
	text.WriteString("[Variables]\nName,Objective,Lower,Upper\n")
	for i := range n {
		fmt.Fprintf(&text, "x%d,%d.25,0,100\n", i, i%7)
	}
	text.WriteString("[Constraints]\nName,Formula,Relation,Limit\n")
	for i := range n / 2 {
		fmt.Fprintf(&text, "r%d,1.5*x%d + 2.5*x%d,<=,40\n", i, i, 2*i)
	}
	return text.String()
}

func BenchmarkRead(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		text := largeModel(n)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := layoutOf(b, text).Build(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func TestAVectorThatRunsToTheLeftIsNotCutShort(t *testing.T) {
	_, err := layoutOf(t, "[Variables]\nName,Objective\na,SUM(hours)\n[Parameters]\n,,Value,Name\n3,1,4,hours\n").Build()
	if err == nil || !strings.Contains(err.Error(), "B6: this number stands before the value") {
		t.Errorf("got %v", err)
	}
}
