package picture

import (
	"fmt"
	"strings"

	"kaplan/internal/write/phrase"
	"kaplan/solver"
)

// Frame is one iteration. What the iteration does not have is empty.
type Frame struct {
	View     Box
	Feasible []Point   // the outline of the feasible set
	Polytope []Point   // the outline of the polytope before this iteration's cuts
	OldCuts  [][]Point // the two ends of each
	NewCuts  [][]Point
	Level    []Point // the line through the vertex on which a linear objective is constant
	Vertex   Point
	Interior []Point // x*
	Boundary []Point // where the segment from x* to the vertex leaves the set
}

// Frame gives the iteration at this index of Steps, in the whole view or close up.
func (s *Scene) Frame(index int, closeUp bool) Frame {
	geometry := s.Steps[index].Geometry
	f := Frame{View: s.view, Vertex: pointOf(geometry.Vertex)}
	if s.hasCentre && s.Result.Method != solver.Kelley {
		f.Interior = []Point{s.centre}
	}
	if isPoint(geometry.Boundary) {
		f.Boundary = []Point{pointOf(geometry.Boundary)}
	}
	if closeUp {
		f.View = s.closeView(f)
	}
	// Both outlines reach past the view, so that its edges are not taken for theirs.
	f.Feasible = s.feasibleSet(f.View.grown(margin))
	f.Polytope = clipAll(f.View.grown(1).corners(), s.rows)
	for _, step := range s.Steps[:index] {
		f.Polytope = clipAll(f.Polytope, cutsOf(step))
		f.OldCuts = append(f.OldCuts, edges(cutsOf(step), f.View)...)
	}
	f.NewCuts = edges(cutsOf(s.Steps[index]), f.View)
	if s.gradient != nil {
		level := halfPlane{normal: *s.gradient}
		level.limit = level.excess(f.Vertex)
		f.Level = level.edge(f.View)
	}
	return f
}

// closeView frames the vertex and its boundary point, in the whole view's proportions.
func (s *Scene) closeView(f Frame) Box {
	other := pointOf(s.Steps[len(s.Steps)-1].Geometry.Vertex)
	if len(f.Boundary) > 0 {
		other = f.Boundary[0]
	}
	pair := Box{f.Vertex, f.Vertex}.including(other)
	whole := s.view.size()
	const surroundings = 5 // times the distance between the two
	share := max(closestZoom, surroundings*pair.size().X/whole.X, surroundings*pair.size().Y/whole.Y)
	return pair.atLeast(Point{share * whole.X, share * whole.Y})
}

func cutsOf(step solver.Step) []halfPlane {
	cuts := make([]halfPlane, len(step.Geometry.Cuts))
	for i, cut := range step.Geometry.Cuts {
		cuts[i] = halfPlane{pointOf(cut.Normal), cut.Limit}
	}
	return cuts
}

func edges(cuts []halfPlane, view Box) [][]Point {
	var lines [][]Point
	for _, cut := range cuts {
		if ends := cut.edge(view); ends != nil {
			lines = append(lines, ends)
		}
	}
	return lines
}

// Caption tells what the iteration at this index of Steps did, a paragraph for each part.
func (s *Scene) Caption(index int) string {
	if s.Boxed {
		return s.captionOfBoxes(index)
	}
	step := s.Steps[index]
	geometry := step.Geometry
	parts := []string{"The best corner of the polytope, the vertex, is at " + coordinates(geometry.Vertex) + "."}
	if !s.view.Contains(pointOf(geometry.Vertex)) {
		parts[0] += " It lies outside the picture."
	}
	if isPoint(geometry.Boundary) {
		parts = append(parts, "The segment from x* towards it stays feasible as far as "+coordinates(geometry.Boundary)+".")
	}
	switch cuts := len(geometry.Cuts); {
	case cuts > 0 && isPoint(geometry.Boundary):
		parts = append(parts, "A cut touches the set there and slices the vertex off.")
	case cuts > 0:
		parts = append(parts, "It is sliced off by "+phrase.Count(cuts, "cut")+", made at the vertex itself.")
	case index < len(s.Steps)-1:
		parts = append(parts, "This cut is on the curved objective, so it does not show in the plane.")
	}
	parts = append(parts, fmt.Sprintf("The optimum is between %s and %s.", phrase.Number(step.LowerBound), phrase.Number(step.UpperBound)))
	if s.Relaxed {
		parts = append(parts, "The picture leaves out the model's whole-number conditions.")
	}
	return strings.Join(parts, "\n\n")
}

func coordinates(x []float64) string {
	return fmt.Sprintf("(%.5g, %.5g)", x[0], x[1])
}
