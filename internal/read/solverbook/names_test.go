package solverbook

import (
	"strings"
	"testing"

	"kaplan/internal/read/sheet"
)

func TestNamesComeFromWhateverTellsTheCellsApart(t *testing.T) {
	for want, c := range map[string]struct {
		decisions string
		cells     []string
	}{
		"Oslo Rome Flow|Oslo Riga Flow|Rome Riga Flow": {"C2:C4", []string{"A1 From", "B1 To", "C1 Flow", "A2:A3 Oslo", "A4 Rome", "B2 Rome", "B3:B4 Riga"}},
		"Year 2030 Build|Year 2031 Build":              {"C2:C3", []string{"A1 Year", "B1 Cost", "C1 Build", "A2 2030", "A3 2031", "B2 9", "B3 7"}},
		"Steel|Oak":                                    {"C2:C3", []string{"A2 Steel", "A3 Oak", "B2 kg", "B3 (per day)"}},
		"Make Jan Day|Make Jan Night|Make Feb Day":     {"B3:D3", []string{"B1 Jan", "D1 Feb", "B2 Day", "C2 Night", "D2 Day", "A3 Make"}},
		"Plan A: Oak|Plan B: Oak":                      {"B2,B9", []string{"A1 Plan A", "A2 Oak", "A8 Plan B", "A9 Oak"}},
		"batch size 1|batch size 2":                    {"E5:E6", nil},
		"E7|E8":                                        {"E7:E8", nil},
	} {
		book := plan(append(c.cells, "Z99 =1")...)
		book.Names = []sheet.Name{{Name: "batch_size", RefersTo: "Plan!$E$5:$E$6"}}
		var names []string
		for _, v := range mustBuild(t, book, Setup{Sheet: "Plan", Objective: "Z99", Goal: Minimise, Decisions: c.decisions}).Variables {
			names = append(names, v.Name)
		}
		if got := strings.Join(names, "|"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestLimitsAreMovedWhereTheyStand(t *testing.T) {
	book := plan("B1:B2 =A1*2", "C1 4", "C2 =C1+1", "Z1 =A1")
	m := mustBuild(t, book, minimise(Constraint{"B1:B2", AtMost, "C1:C2"}, Constraint{"B1", AtLeast, "B2"}, Constraint{"B1:B2", AtLeast, "1"}))
	setup, overrides, err := WithLimits(m, map[int]float64{1: 9, 2: -3, 4: 0.5})
	if err != nil || overrides != nil {
		t.Fatal(overrides, err)
	}
	moved := mustBuild(t, book, setup)
	for i, want := range []float64{2 - 4, 4 - 9, 2 - 4 + 3, 2 - 1, 4 - 0.5} {
		if c := moved.Constraints[i]; moved.Graph.Values([]float64{1, 2})[c.Formula]-c.Limit != want {
			t.Errorf("constraint %d is %+v", i, c)
		}
	}
	if _, overrides, _ = WithLimits(m, map[int]float64{0: 7}); len(overrides) != 1 || overrides[0].Name != "Plan!C1" {
		t.Errorf("an input cell is set by %v", overrides)
	}
}
