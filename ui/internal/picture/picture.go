// Package picture works out the paper's drawing for a model of two variables: the
// feasible set, the polytope round it, and what each iteration did.
package picture

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
)

const (
	// maxIterations is far more than two variables need, and than anyone steps through.
	maxIterations = 200
	// raysPerSide and halvings trace the feasible set to well under a pixel.
	raysPerSide = 90
	halvings    = 26
	// reach is how far the view looks for the set's edge, in multiples of the region
	// where the method worked; beyond it the set counts as unbounded.
	reach = 8
	// margin is the share of the view left clear on each side.
	margin = 0.12
	// closestZoom is the least share of the whole view that a zoomed one shows.
	closestZoom = 1e-3
)

// Scene is a solve of a two-variable model, ready to be drawn. It does not change,
// so any goroutine may take frames from it.
type Scene struct {
	Model   *model.Model
	Result  *solver.Result
	Steps   []solver.Step // those that have a vertex
	Relaxed bool          // the model's integer conditions were left out
	Boxed   bool          // the model is not convex, so its steps are boxes and not cuts

	centre    Point // x*
	hasCentre bool
	rows      []halfPlane // the bounds and the linear constraints
	curves    []model.Constraint
	gradient  *Point // of a linear objective
	view      Box
}

// New solves m by Kaplan's or Kelley's method, keeping each iteration's geometry.
// The error says why there is nothing to draw.
func New(ctx context.Context, m *model.Model, options solver.Options) (*Scene, error) {
	if len(m.Variables) != 2 {
		return nil, errors.New("the picture needs a model with exactly two variables")
	}
	relaxed := *m
	relaxed.Variables = slices.Clone(m.Variables)
	relaxed.Variables[0].Integer, relaxed.Variables[1].Integer = false, false
	s := &Scene{Model: &relaxed, Relaxed: phrase.Integers(m) > 0}

	var err error
	if analysis, err := solver.Check(ctx, s.Model); err == nil && !analysis.Certified {
		s.Boxed, options.Method, options.Interior = true, solver.Auto, nil
	}
	options.Geometry, options.MaxIterations = true, maxIterations
	if s.Result, err = solver.Solve(ctx, s.Model, options); err != nil {
		return nil, err
	}
	for _, step := range s.Result.History {
		if step.Geometry != nil && (isPoint(step.Geometry.Vertex) || s.Boxed) {
			s.Steps = append(s.Steps, step)
		}
	}
	if len(s.Steps) == 0 {
		return nil, errors.New("there are no cuts to draw. " + phrase.Outcome(s.Model, s.Result))
	}
	if s.Boxed {
		s.view = s.viewOfBoxes()
		return s, nil
	}
	s.sortConditions()
	s.findCentre(ctx)
	s.view = s.wholeView()
	return s, nil
}

func isPoint(x []float64) bool { return len(x) == 2 && phrase.Known(x[0]) && phrase.Known(x[1]) }

// sortConditions separates the straight edges of the set from the curved ones.
func (s *Scene) sortConditions() {
	m := s.Model
	for i, unit := range []Point{{1, 0}, {0, 1}} {
		s.addRow(halfPlane{unit, m.Variables[i].Upper}, model.AtMost)
		s.addRow(halfPlane{unit, m.Variables[i].Lower}, model.AtLeast)
	}
	at0, atX, atY := m.Graph.Values([]float64{0, 0}), m.Graph.Values([]float64{1, 0}), m.Graph.Values([]float64{0, 1})
	curved := m.Graph.Curved() // a formula such as EXP(a + b) gives a straight edge, but not by its differences
	for _, c := range m.Constraints {
		normal := Point{atX[c.Formula] - at0[c.Formula], atY[c.Formula] - at0[c.Formula]}
		if !curved[c.Formula] && phrase.Known(normal.X+normal.Y) {
			s.addRow(halfPlane{normal, c.Limit - at0[c.Formula]}, c.Relation)
		} else {
			s.curves = append(s.curves, c)
		}
	}
	if !curved[m.Objective] {
		s.gradient = &Point{atX[m.Objective] - at0[m.Objective], atY[m.Objective] - at0[m.Objective]}
	}
}

func (s *Scene) addRow(h halfPlane, relation model.Relation) {
	if !phrase.Known(h.limit) {
		return
	}
	if relation != model.AtLeast {
		s.rows = append(s.rows, h)
	}
	if relation != model.AtMost {
		s.rows = append(s.rows, h.opposite())
	}
}

// findCentre takes the solve's x*. Kelley's method has none, but the set is traced from one.
func (s *Scene) findCentre(ctx context.Context) {
	var x []float64
	for _, v := range s.Result.Variables {
		x = append(x, v.Interior)
	}
	if !isPoint(x) {
		x, _ = solver.FindInterior(ctx, s.Model, nil) // a set with no interior is left unshaded
	}
	if s.hasCentre = isPoint(x); s.hasCentre {
		s.centre = pointOf(x)
	}
}

// wholeView frames the feasible set, and the vertices that are not far outside it.
func (s *Scene) wholeView() Box {
	last := pointOf(s.Steps[len(s.Steps)-1].Geometry.Vertex)
	view := Box{last, last}
	if s.hasCentre {
		view = view.including(s.centre)
	}
	view = withArea(view)
	horizon := view.grown(reach)
	if set := s.feasibleSet(horizon); len(set) > 0 {
		bounded := !slices.ContainsFunc(set, func(p Point) bool { return !horizon.grown(-margin / reach).Contains(p) })
		if !bounded {
			set = s.feasibleSet(view.grown(1))
		}
		for _, p := range set {
			view = view.including(p)
		}
	}
	near := view.grown(1)
	for _, step := range s.Steps {
		if vertex := pointOf(step.Geometry.Vertex); near.Contains(vertex) {
			view = view.including(vertex)
		}
	}
	return view.grown(margin)
}

// withArea gives a box that is nearly a line or a point a size to go by.
func withArea(b Box) Box {
	const thin = 1e-3 // of the coordinate's own size
	size := b.size()
	fallback := cmp.Or(max(size.X, size.Y), 1)
	side := func(length, position float64) float64 {
		if length > thin*math.Abs(position) && length > thin*thin*fallback {
			return length
		}
		return max(fallback, thin*math.Abs(position))
	}
	return b.atLeast(Point{side(size.X, b.Max.X), side(size.Y, b.Max.Y)})
}

// feasibleSet traces the set within the view, along rays from x*. It is convex, so
// each ray leaves it once.
func (s *Scene) feasibleSet(view Box) []Point {
	outline := view.corners()
	if len(s.curves) > 0 {
		if !s.hasCentre {
			return nil
		}
		outline = s.trace(view)
	}
	frame := []halfPlane{{Point{1, 0}, view.Max.X}, {Point{0, 1}, view.Max.Y}, {Point{-1, 0}, -view.Min.X}, {Point{0, -1}, -view.Min.Y}}
	return clipAll(clipAll(outline, s.rows), frame)
}

func (s *Scene) trace(view Box) []Point {
	around := view.including(s.centre).grown(margin)
	aims := append(view.rim(raysPerSide), around.rim(raysPerSide/4)...)
	size := around.size()
	angle := func(p Point) float64 { return math.Atan2((p.Y-s.centre.Y)/size.Y, (p.X-s.centre.X)/size.X) }
	slices.SortFunc(aims, func(p, q Point) int { return cmp.Compare(angle(p), angle(q)) })
	for i, aim := range aims {
		sin, cos := math.Sincos(angle(aim))
		aims[i] = s.lastInside(Point{s.centre.X + 2*size.X*cos, s.centre.Y + 2*size.Y*sin})
	}
	return aims
}

func (s *Scene) lastInside(far Point) Point {
	inner, outer := s.centre, far
	for range halvings {
		if middle := inner.towards(outer, 0.5); s.withinCurves(middle) {
			inner = middle
		} else {
			outer = middle
		}
	}
	return inner
}

func (s *Scene) withinCurves(p Point) bool {
	values := s.Model.Graph.Values([]float64{p.X, p.Y})
	for _, c := range s.curves {
		v := values[c.Formula]
		if math.IsNaN(v) || c.Relation != model.AtLeast && v > c.Limit || c.Relation != model.AtMost && v < c.Limit {
			return false
		}
	}
	return true
}
