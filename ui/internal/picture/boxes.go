package picture

import (
	"fmt"
	"math"
	"slices"

	"kaplan/internal/write/phrase"
)

// viewOfBoxes frames the decisions' bounds, or without those all that the search found finite.
func (s *Scene) viewOfBoxes() Box {
	var ends [2][]float64
	include := func(x []float64) {
		for j, v := range x {
			if math.Abs(v) < math.MaxInt32 {
				ends[j] = append(ends[j], v)
			}
		}
	}
	v := s.Model.Variables
	include([]float64{v[0].Lower, v[1].Lower})
	include([]float64{v[0].Upper, v[1].Upper})
	include(s.Steps[len(s.Steps)-1].Geometry.Vertex)
	for _, corners := range s.Steps[0].Geometry.Boxes {
		include(corners[0])
		include(corners[1])
	}
	if ends[0] == nil || ends[1] == nil {
		include([]float64{0, 0})
	}
	return withArea(Box{Point{slices.Min(ends[0]), slices.Min(ends[1])}, Point{slices.Max(ends[0]), slices.Max(ends[1])}}).grown(margin)
}

// Boxes gives a view of one step of a Boxed scene, the outlines of its open boxes, and its best point if it has one.
func (s *Scene) Boxes(index int, closeUp bool) (view Box, outlines [][]Point, best []Point) {
	geometry, edge := s.Steps[index].Geometry, s.view.grown(margin)
	within := func(x []float64) Point {
		return Point{min(max(x[0], edge.Min.X), edge.Max.X), min(max(x[1], edge.Min.Y), edge.Max.Y)}
	}
	if isPoint(geometry.Vertex) {
		best = []Point{pointOf(geometry.Vertex)}
	}
	view = s.view
	for k, corners := range geometry.Boxes {
		b := Box{within(corners[0]), within(corners[1])}
		if outlines = append(outlines, b.corners()); closeUp && k == 0 {
			view = b
		} else if closeUp {
			view = view.including(b.Min).including(b.Max)
		}
	}
	if view != s.view {
		view = withArea(view).grown(margin)
	}
	return view, outlines, best
}

func (s *Scene) captionOfBoxes(index int) string {
	step := s.Steps[index]
	caption := "The model is not convex, so it is bounded box by box. A box is dropped once it cannot beat the best point.\n\n"
	if count := len(step.Geometry.Boxes); count == 0 {
		caption += "None is left."
	} else {
		caption += fmt.Sprintf("Boxes still open: %d.", count)
	}
	if isPoint(step.Geometry.Vertex) {
		caption += " The best point is at " + coordinates(step.Geometry.Vertex) + "."
	}
	if phrase.Known(step.UpperBound - step.LowerBound) {
		caption += fmt.Sprintf("\n\nThe optimum is between %s and %s.", phrase.Number(step.LowerBound), phrase.Number(step.UpperBound))
	}
	return caption
}
