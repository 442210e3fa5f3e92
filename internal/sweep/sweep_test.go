package sweep_test

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strconv"
	"testing"

	"kaplan/importer"
	"kaplan/internal/expr"
	"kaplan/internal/sweep"
	"kaplan/model"
	"kaplan/solver"
)

func TestValues(t *testing.T) {
	for _, want := range [][]float64{{0.1, 0.2, 0.3, 0.4, 0.5}, {0.2, 0.1, 0, -0.1}, {7}} {
		if got, err := sweep.Values(want[0], want[len(want)-1], len(want)); err != nil || !slices.Equal(got, want) {
			t.Errorf("got %v (%v), want %v", got, err, want)
		}
	}
	for _, points := range []int{0, 1, sweep.MaxPoints + 1} {
		if _, err := sweep.Values(0, 1, points); err == nil {
			t.Errorf("%d points were accepted", points)
		}
	}
	if _, err := sweep.Values(0, math.Inf(1), 3); err == nil {
		t.Error("an endless range was accepted")
	}
}

// squareRoot maximises x, given x >= 1 and x² <= limit.
func squareRoot(setting importer.Options) (*model.Model, error) {
	limit, err := strconv.ParseFloat(setting.Set["limit"], 64)
	g := &expr.Graph{}
	x := g.Var(0)
	return &model.Model{
		Sense: model.Maximise, Graph: g, Objective: x,
		Variables:   []model.Variable{{Name: "x", Lower: 1, Upper: 100, Interior: math.NaN(), Saved: math.NaN()}},
		Constraints: []model.Constraint{{Name: "square", Formula: g.Power(x, 2), Relation: model.AtMost, Limit: limit}},
	}, err
}

func limits(values ...float64) []sweep.Axis {
	return []sweep.Axis{{Parameter: "limit", Values: values}}
}

func TestNoPointEndsTheSweep(t *testing.T) {
	var reported []int
	result := sweep.Run(t.Context(), sweep.Plan{
		Axes: limits(0.25, 4, 5, 6, 9),
		Build: func(setting importer.Options) (*model.Model, error) {
			switch setting.Set["limit"] {
			case "5":
				return nil, errors.New("not this one")
			case "6":
				panic("nor this")
			}
			return squareRoot(setting)
		},
		Progress: func(index int, _ sweep.Point) { reported = append(reported, index) },
	})
	if got, want := result.Outcome(), "Sweep of limit from 0.25 to 9: 1 infeasible, 2 optimal, 2 error."; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	for i, want := range []float64{math.NaN(), 2, math.NaN(), math.NaN(), 3} {
		if got := result.Points[i].Objective(); math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > 1e-5 {
			t.Errorf("point %d gives %v, want %v", i, got, want)
		}
	}
	if slices.Sort(reported); !slices.Equal(reported, []int{0, 1, 2, 3, 4}) {
		t.Errorf("progress was reported for %v", reported)
	}
}

func TestGivenInteriorIsReplacedOnlyWhereItFails(t *testing.T) {
	plan := sweep.Plan{Axes: limits(4, 16), Build: squareRoot, Options: solver.Options{Interior: []float64{3}}}
	for i, p := range sweep.Run(t.Context(), plan).Points {
		if p.Status() != "optimal" || (p.Result.Variables[0].Interior == 3) != (i == 1) || len(p.Result.Warnings) != 1-i {
			t.Errorf("at %v: %+v (%v)", p.Values, p.Result, p.Err)
		}
	}
}

func TestCancellingKeepsFinishedPoints(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	first := -1
	result := sweep.Run(ctx, sweep.Plan{
		Axes: limits(slices.Repeat([]float64{4}, runtime.GOMAXPROCS(0)+1)...), Build: squareRoot,
		Progress: func(index int, _ sweep.Point) {
			if first < 0 {
				first = index
			}
			cancel()
		},
	})
	done, last := result.Points[first], result.Points[len(result.Points)-1]
	if done.Status() != "optimal" || last.Status() != "limit" || !errors.Is(last.Err, sweep.ErrNotReached) {
		t.Errorf("the first to end is %s, and the last %s (%v)", done.Status(), last.Status(), last.Err)
	}
}

func TestTheFirstParameterChangesSlowestAndAnythingCanBeFollowed(t *testing.T) {
	plan := sweep.Plan{Axes: append(limits(4, 9), sweep.Axis{Parameter: "idle", Values: []float64{1, 2, 3}}), Follow: "Square", Build: squareRoot}
	r := sweep.Run(t.Context(), plan)
	if p := r.At(1, 0); len(r.Points) != 6 || !slices.Equal(r.Points[1].Values, []float64{4, 2}) || math.Abs(p.Shown-9) > 1e-4 || r.Label(p) != "limit = 9, idle = 1" {
		t.Errorf("got %+v", r.Points)
	}
}
