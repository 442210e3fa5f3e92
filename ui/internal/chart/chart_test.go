package chart

import (
	"errors"
	"image/color"
	"math"
	"testing"

	"kaplan/internal/sweep"
	"kaplan/solver"
)

func closing(n int) []solver.Step {
	steps := make([]solver.Step, n)
	for i := range steps {
		room := 1 / float64(i+1)
		steps[i] = solver.Step{Iteration: i, LowerBound: 10 - room, UpperBound: 10 + room, Gap: room / 5}
	}
	return steps
}

func TestAWildFirstBoundDoesNotFlattenTheChart(t *testing.T) {
	steps := closing(20)
	steps[0].UpperBound, steps[0].Gap = 1e12, 1e11
	if view := Bounds(steps).View; view.Max.Y > 12 || view.Min.Y > 9.5 {
		t.Errorf("the view is %v", view)
	}
}

func TestALongHistoryIsThinnedButEndsAtItsLastStep(t *testing.T) {
	points := series(closing(100_001), upperBound)
	if len(points) > mostPoints+1 || points[len(points)-1].X != 100_000 {
		t.Errorf("%d points, to %v", len(points), points[len(points)-1])
	}
}

func TestAwkwardHistoriesAreDrawn(t *testing.T) {
	ink := color.NRGBA{R: 255, A: 255}
	palette := Palette{Paper: color.NRGBA{A: 255}}
	palette.Inks[Blue] = ink
	inf := math.Inf(1)
	for name, steps := range map[string][]solver.Step{
		"one exact step": {{LowerBound: 5, UpperBound: 5}},
		"all at zero":    {{}, {Iteration: 1}},
		"tiny":           {{LowerBound: 1e-9, UpperBound: 2e-9, Gap: 1}, {Iteration: 1, LowerBound: 1e-9, UpperBound: 1e-9}},
		"huge and open":  {{LowerBound: -inf, UpperBound: 1e300, Gap: inf}, {Iteration: 1, LowerBound: 1e15, UpperBound: inf, Gap: 3}},
	} {
		for _, f := range []Figure{Bounds(steps), Gaps([]History{{Steps: steps}}, 1e-6)} {
			image, inked := f.Image(palette, 300, 200, 1), false
			for i := range 300 * 200 {
				inked = inked || color.NRGBAModel.Convert(image.At(i%300, i/300)) == ink
			}
			if !inked {
				t.Errorf("%s: nothing of %s was drawn", name, f.YLabel)
			}
		}
	}
}

func TestSweepLineBreaksAtAPointThatIsNotOptimal(t *testing.T) {
	at := func(v float64, status solver.Status) sweep.Point {
		return sweep.Point{Values: []float64{v}, Shown: map[bool]float64{true: v, false: math.NaN()}[status == solver.Optimal], Result: &solver.Result{Status: status}}
	}
	f := Sweep("p", "Objective", []sweep.Point{at(1, solver.Optimal), at(2, solver.Optimal), at(3, solver.Infeasible), at(4, solver.Optimal),
		{Values: []float64{5}, Shown: math.NaN(), Err: errors.New("bad")}, {Values: []float64{6}, Shown: math.NaN(), Err: sweep.ErrNotReached}})
	counts := map[Shape]int{}
	for _, mark := range f.Marks {
		if counts[mark.Shape]++; mark.Shape == Crosses && len(mark.Points) != 2 {
			t.Errorf("%d points are crossed", len(mark.Points))
		}
	}
	if counts[Line] != 2 || counts[Crosses] != 1 {
		t.Errorf("the marks are %v", f.Marks)
	}
}
