package solverbook

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"kaplan/internal/read/sheet"
)

// withNames adds Solver's names, given as lines such as "adj=Plan!$A$1".
func withNames(book *sheet.Book, scope, lines string) *sheet.Book {
	for line := range strings.SplitSeq(lines, "\n") {
		key, text, _ := strings.Cut(line, "=")
		book.Names = append(book.Names, sheet.Name{Name: namePrefix + key, Scope: scope, RefersTo: text})
	}
	return book
}

const storedNames = `adj=Plan!$A$1:$A$2,Last!$B$1
opt=Plan!$Z$1
typ=3
val=-2.5
neg=1
rlx=2
num=2
lhs1=Plan!$A$1:$A$2
rel1=4
rhs1=entero
lhs2=Plan!$F$1
rel2=3
rhs2=2*Plan!$D$1+rate
lhs3=Plan!#REF!`

func TestSetupSurvivesItsNames(t *testing.T) {
	want := Setup{Sheet: "Plan", Objective: "Z1", Goal: Reach, Target: -2.5, Decisions: "A1:A2,Last!B1", NonNegative: true,
		Constraints: []Constraint{{"A1:A2", Integer, ""}, {"F1", AtLeast, "2*D1+rate"}}}
	names, err := want.Names()
	if err != nil || !slices.Contains(names, sheet.Name{Name: "solver_rhs2", Scope: "Plan", RefersTo: "2*Plan!$D$1+rate", Hidden: true}) {
		t.Errorf("names %v, error %v", names, err)
	}
	for _, book := range []*sheet.Book{withNames(dataBook(), "Plan", storedNames), {Sheets: dataBook().Sheets, Names: names}, withNames(dataBook(), "", storedNames)} {
		if got, err := Read(book, "PLAN"); err != nil || !reflect.DeepEqual(got, want) || !slices.Equal(Sheets(book), []string{"Plan"}) {
			t.Errorf("read %+v from the sheets %v, error %v", got, Sheets(book), err)
		}
	}
	_, err = Setup{Sheet: "Plan", Decisions: "A1:("}.Names()
	wantError(t, err, "A1:(")
}

func TestDamagedSetups(t *testing.T) {
	for damage, want := range map[string]string{"num=3": "solver_rel3 is missing", "rel1=9": "solver_rel1 holds 9", "typ=max": "solver_typ", "num=1e9": "solver_num", "rhs2=": "solver_rhs2"} {
		_, err := Read(withNames(dataBook(), "Plan", storedNames+"\n"+damage), "Plan")
		wantError(t, err, want)
	}
	book := withNames(dataBook(), "Last", "adj=Last!#REF!")
	if only, beside := Sheets(book), Sheets(withNames(book, "Plan", storedNames)); !slices.Equal(only, []string{"Last"}) || !slices.Equal(beside, []string{"Plan"}) {
		t.Errorf("a set-up with deleted cells: listed %v alone, %v beside a whole one", only, beside)
	}
}

func FuzzSolverNames(f *testing.F) {
	f.Add(storedNames)
	f.Add("adj=sizes\nnum=1\nlhs1=(A1,A2)\nrel1=1\nrhs1={1,2}\nopt=F1")
	f.Fuzz(func(t *testing.T, lines string) {
		book := withNames(dataBook("Z1 =A1+A2"), "Plan", lines)
		setup, err := Read(book, "Plan")
		if err != nil {
			return
		}
		m, err := Build(book, setup, nil)
		if err != nil {
			wantError(t, err, "plan.xlsx")
			return
		}
		for _, v := range m.Variables {
			if v.Name == "" || !(v.Lower <= v.Upper) {
				t.Errorf("a bad variable: %+v", v)
			}
		}
		if _, err := setup.Names(); err != nil {
			t.Errorf("a set-up that builds cannot be stored: %v", err)
		}
	})
}
