package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// sample is a random formula of three variables over a random box.
type sample struct {
	random       *rand.Rand
	graph        Graph
	root         Node
	lower, upper []float64
	space        *Space
	normal       Node
}

func newSample(t *testing.T, seed int) *sample {
	s := &sample{random: rand.New(rand.NewPCG(uint64(seed), 7))}
	for range 3 {
		lower := s.pick(-3, 0, 0, 0.2, 1, -1)
		s.lower, s.upper = append(s.lower, lower), append(s.upper, lower+s.pick(1, 2.5, 4, 6))
	}
	s.root = s.formula(1 + seed%4)
	s.space = NewSpace(t.Context(), s.lower, s.upper)
	s.normal = s.space.Import(&s.graph, []Node{s.root})[0]
	return s
}

func (s *sample) pick(values ...float64) float64 { return values[s.random.IntN(len(values))] }

func (s *sample) formula(depth int) Node {
	g := &s.graph
	if depth == 0 {
		x := g.Var(s.random.IntN(3))
		if s.random.IntN(2) == 0 {
			return x
		}
		return g.Sum(s.pick(0, 1, -1, 2), []float64{s.pick(1, -1, 2), s.pick(0, 1, -0.5)}, []Node{x, g.Var(s.random.IntN(3))})
	}
	a, b := s.formula(depth-1), s.formula(s.random.IntN(depth))
	forms := []func() Node{
		func() Node {
			return g.Sum(s.pick(0, 1, -2), []float64{s.pick(1, -1, 3), s.pick(1, 1, -1, 0)}, []Node{a, b})
		},
		func() Node { return g.Add(a, b) },
		func() Node { return g.Mul(a, b) },
		func() Node { return g.Div(a, b) },
		func() Node { return g.Power(a, s.pick(2, 2, 0.5, 0.5, -1, 3, 1.5, -2, 0.3, -0.5, 4)) },
		func() Node { return g.Power(a, 2) },
		func() Node { return g.Exp(g.Scale(s.pick(0.5, -0.5), a)) },
		func() Node { return g.Log(a) },
		func() Node { return g.Abs(a) },
		func() Node { return g.Max(a, b) },
		func() Node { return g.Min(a, b) },
		func() Node { return g.XLogX(a) },
		func() Node { return g.Mul(a, g.Log(g.Div(a, b))) },
		func() Node { return g.LogSumExp([]Node{a, b}) },
		func() Node { return g.Norm([]Node{a, b}, s.pick(2, 2, 3, 1, 0.5)) },
		func() Node { return g.CES([]Node{a, b}, []float64{1, 2}, s.pick(0.5, -1, 2, -2)) },
		func() Node { return g.Monomial([]Node{a, b}, []float64{s.pick(0.3, 2, -1, 0.5), s.pick(0.5, -1, 0.7)}) },
		func() Node { return g.Quad([]Node{a, b}, []float64{2, s.pick(1, 5), 1, s.pick(1, 3, -1)}) },
		func() Node { return g.Sub(g.Const(1), g.Power(g.Add(g.Const(1), g.Exp(a)), -1)) },
		func() Node { return []func(Node) Node{g.Sin, g.Cos, g.Atan, g.NormalCDF}[s.random.IntN(4)](a) },
	}
	return forms[s.random.IntN(len(forms))]()
}

func (s *sample) point() []float64 {
	x := make([]float64, 3)
	for j := range x {
		x[j] = s.lower[j] + s.random.Float64()*(s.upper[j]-s.lower[j])
	}
	return x
}

// written gives the formula's value, and whether every part of it is of a modest size.
func (s *sample) written(x []float64) (float64, bool) {
	values := s.graph.Values(x)
	for n, used := range s.graph.Reachable([]Node{s.root}) {
		if v := math.Abs(values[n]); used && !(v < 1e4 && (v > 1e-5 || v == 0 && s.graph.nodes[n].op != OpExp)) {
			return 0, false
		}
	}
	return values[s.root], true
}

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*(1+math.Abs(a)+math.Abs(b))
}

const samples = 2500

func TestNormalFormKeepsValuesWithinTheirRange(t *testing.T) {
	for seed := range samples {
		s := newSample(t, seed)
		tape := s.space.Compile(s.normal)
		for range 10 {
			x := s.point()
			want, ok := s.written(x)
			if !ok {
				continue
			}
			if tape.Evaluate(x); !near(tape.Value(0), want, 1e-8) {
				t.Fatalf("seed %d: the normal form is %v at %v, the formula %v", seed, tape.Value(0), x, want)
			}
			if r := s.space.Range(s.normal); !near(min(max(want, r.Lo), r.Hi), want, 1e-8) {
				t.Fatalf("seed %d: %v is outside the range %v", seed, want, r)
			}
		}
	}
}

func (s *sample) derivatives(tape *Tape, x []float64) (value float64, gradient []float64, ok bool) {
	gradient = make([]float64, len(x))
	ok = tape.Evaluate(x) && tape.Differentiate()
	tape.Gradient(0).AddTo(gradient, 1)
	return tape.Value(0), gradient, ok
}

func TestDerivativesMatchDifferences(t *testing.T) {
	const h = 1e-6
	compared := 0
	for seed := range samples {
		s := newSample(t, seed)
		tape, x := s.space.Compile(s.normal), s.point()
		_, modest := s.written(x)
		_, gradient, ok := s.derivatives(tape, x)
		if !modest || !ok {
			continue
		}
		hessian, own, backward := tape.DenseHessian(), tape.Gradient(0).Index, s.graph.Gradient(x, []Node{s.root}, []float64{1})
		for a, j := range own {
			ahead, behind := slices.Clone(x), slices.Clone(x)
			ahead[j], behind[j] = x[j]+h, x[j]-h
			high, after, _ := s.derivatives(tape, ahead)
			low, before, _ := s.derivatives(tape, behind)
			if !near(after[j], before[j], 1e-4) {
				continue // a kink or a pole is too near for differences
			}
			compared++
			if slope := (high - low) / (2 * h); !near(gradient[j], slope, 1e-5) || IsFinite(backward[j]) && !near(backward[j], slope, 1e-5) {
				t.Fatalf("seed %d: slopes %v and %v by variable %d, difference %v", seed, gradient[j], backward[j], j, slope)
			}
			for b, i := range own {
				if bend := (after[i] - before[i]) / (2 * h); !near(hessian[a*len(own)+b], bend, 1e-4) {
					t.Fatalf("seed %d: Hessian entry %v, difference %v", seed, hessian[a*len(own)+b], bend)
				}
			}
		}
	}
	if compared < samples/2 {
		t.Errorf("only %d derivatives were compared", compared)
	}
}

// checkTangents fails unless n lies above its tangents, including those at corners and kinks.
func (s *sample) checkTangents(t *testing.T, seed int, n Node) {
	tape := s.space.Compile(n)
	for trial := range 30 {
		x, y := s.point(), s.point()
		for j := range x {
			if trial%3 == 0 {
				x[j] = min(max(s.pick(0, 0, 1, -9), s.lower[j]), s.upper[j])
			}
		}
		tangent, gradient, ok := s.derivatives(tape, x)
		size := math.Abs(tangent)
		for j, g := range gradient {
			tangent, size = tangent+g*(y[j]-x[j]), size+math.Abs(g)
		}
		if _, defined := s.written(y); ok && defined && tape.Evaluate(y) && tape.Value(0) < tangent-1e-8*(1+size) {
			t.Fatalf("seed %d: proved convex, but at %v it is %v, below the tangent %v from %v", seed, y, tape.Value(0), tangent, x)
		}
	}
}

func TestWhatIsProvedConvexLiesAboveItsTangents(t *testing.T) {
	proved := 0
	for seed := range samples {
		s := newSample(t, seed)
		for _, n := range []Node{s.normal, s.space.Scale(-1, s.normal)} {
			if s.space.IsConvex(n) {
				proved++
				s.checkTangents(t, seed, n)
			}
		}
	}
	if proved < samples/4 {
		t.Errorf("only %d formulas were proved convex", proved)
	}
}

func TestLevelSetsHoldTheSamePoints(t *testing.T) {
	restated := 0
	for seed := range samples {
		s := newSample(t, seed)
		limit, ok := s.written(s.point())
		side := s.pick(1, -1)
		n := s.space.Scale(side, s.normal)
		if !ok || s.space.IsConvex(n) {
			continue
		}
		limit = side*limit + s.pick(0.01, 0.01, -1, 1)
		g, ok := s.space.LevelSet(n, limit)
		if !ok {
			continue
		}
		restated++
		s.checkTangents(t, seed, g)
		for tape, trial := s.space.Compile(g), 0; trial < 30; trial++ {
			x := s.point()
			if v, ok := s.written(x); ok && !near(side*v, limit, 1e-7) {
				if tape.Evaluate(x); side*v < limit != (tape.Value(0) <= 0) {
					t.Fatalf("seed %d: at %v the formula is %v for a limit of %v, but the level set gives %v", seed, x, side*v, limit, tape.Value(0))
				}
			}
		}
	}
	if restated < samples/20 {
		t.Errorf("only %d level sets were found", restated)
	}
}

func TestMinimandGivesTheObjectiveBack(t *testing.T) {
	restated := 0
	for seed := range samples {
		s := newSample(t, seed)
		side := s.pick(1, -1)
		m, ok := s.space.Minimand(s.space.Scale(side, s.normal))
		if !ok || m.IsPlain() {
			continue
		}
		restated++
		s.checkTangents(t, seed, m.Top)
		for tape, trial := s.space.Compile(m.Top, m.Bottom), 0; trial < 10; trial++ {
			x := s.point()
			want, ok := s.written(x)
			if !ok || !tape.Evaluate(x) {
				continue
			}
			inner := tape.Value(0)
			if m.IsRatio {
				inner /= tape.Value(1)
			}
			if got, slope := m.Outer(inner); !near(got, side*want, 1e-7) || slope < 0 || m.IsRatio && tape.Value(1) < 0 {
				t.Fatalf("seed %d: the minimand gives %v with slope %v, the objective %v", seed, got, slope, side*want)
			}
		}
	}
	if restated < samples/20 {
		t.Errorf("only %d objectives were restated", restated)
	}
}

func TestExtensionsHoldAtTheirDefinitions(t *testing.T) {
	for seed := range samples {
		s := newSample(t, seed)
		x, conditions := s.point(), []Condition{{Node: s.normal}}
		want, ok := s.written(x)
		for _, e := range []*Extension{s.space.Smooth(conditions), s.space.Split(conditions)} {
			if !ok || e == nil {
				continue
			}
			values, wide := s.space.graph.Values(x), slices.Clone(x)
			for _, n := range e.Definitions {
				wide = append(wide, values[n])
			}
			values = e.Space.graph.Values(wide)
			if got := values[e.Conditions[0].Node]; !near(got, want, 1e-7) {
				t.Fatalf("seed %d: the extension is worth %v, the formula %v", seed, got, want)
			}
			for _, c := range e.Conditions[1:] {
				if v := values[c.Node]; v > 1e-6 || c.Equal && v < -1e-6 {
					t.Fatalf("seed %d: a new condition is %v at the definitions", seed, v)
				}
			}
		}
	}
}

func TestTighteningKeepsEveryFeasiblePoint(t *testing.T) {
	for seed := range samples {
		s := newSample(t, seed)
		x := s.point()
		limit, ok := s.written(x)
		if !ok {
			continue
		}
		lower, upper := slices.Clone(s.lower), slices.Clone(s.upper)
		side := s.pick(1, -1)
		s.space.Tighten([]Condition{{Node: s.space.Linear(side, s.normal, -side*limit-1e-6)}}, lower, upper)
		for j := range x {
			if x[j] < lower[j] || x[j] > upper[j] {
				t.Fatalf("seed %d: %v is feasible, but outside %v to %v", seed, x, lower, upper)
			}
		}
	}
}
