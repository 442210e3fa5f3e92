package expr

import (
	"math"
	"slices"
	"testing"
)

func TestEqualExpressionsShareANode(t *testing.T) {
	var g Graph
	x, y := g.Var(0), g.Var(1)
	if a, b := g.Exp(g.Mul(x, y)), g.Exp(g.Mul(y, x)); a != b {
		t.Errorf("exp(x·y) is node %d and exp(y·x) node %d", a, b)
	}
	if v, ok := g.Constant(g.Log(g.Max(g.Const(1), g.Const(math.E)))); !ok || v != 1 {
		t.Errorf("a formula of constants folds to %v, %v", v, ok)
	}
}

// runningTotal adds one variable at a time, as a column of cells does.
func runningTotal(g *Graph, n int) Node {
	total := g.Const(0)
	for j := range n {
		total = g.Add(total, g.Scale(float64(j+1), g.Var(j)))
	}
	return total
}

func TestALongChainIsCollected(t *testing.T) {
	const n = 100_000
	var g Graph
	a := g.Affines([]Node{runningTotal(&g, n)})[0]
	if a == nil || len(a.Index) != n || a.Value[n-1] != n {
		t.Fatalf("the chain was not collected into %d terms", n)
	}
}

func TestRoundingDoesNotLeaveACurvedTerm(t *testing.T) {
	var g Graph
	square := g.Power(g.Var(0), 2)
	left := g.Sum(0, []float64{0.1, 0.2, -0.3, 1}, []Node{square, square, square, g.Var(0)})
	if a := g.Affines([]Node{left})[0]; a == nil || !slices.Equal(a.Value, []float64{1}) {
		t.Errorf("got %+v, want x alone", a)
	}
}

func TestNoGradientWhereZeroWouldNotSupport(t *testing.T) {
	var g Graph
	v := []Node{g.Var(0), g.Var(1)}
	s := NewSpace(t.Context(), []float64{0, 0}, []float64{9, 9})
	for name, n := range map[string]Node{"CES": g.CES(v, nil, 0.5), "geometric mean": g.Power(g.Mul(v[0], v[1]), 0.5)} {
		tape := s.Compile(s.Import(&g, []Node{n})[0])
		if tape.Evaluate([]float64{0, 0}) && tape.Differentiate() {
			t.Errorf("%s has the gradient %v at zero", name, tape.Gradient(0).Value)
		}
	}
}

func TestGrowthAlongAPath(t *testing.T) {
	var g Graph
	x, y := g.Var(0), g.Var(1)
	path := Path{Start: []float64{1, 2}, Direction: []float64{1, 1}, Power: []float64{1, 1}}
	for name, c := range map[string]struct {
		node  Node
		falls bool
	}{
		"a logarithm":         {g.Scale(-1, g.Log(x)), true},
		"a wider cone":        {g.Sub(g.Norm([]Node{x, g.Const(1)}, 2), g.Scale(2, y)), true},
		"a flat direction":    {g.Sub(g.Power(g.Sub(x, y), 2), x), true},
		"an asymptote":        {g.Exp(g.Scale(-1, x)), false},
		"terms that cancel":   {g.Sub(g.Log(x), g.Log(y)), false},
		"a square that wins":  {g.Sub(g.Scale(1e-30, g.Power(x, 2)), y), false},
		"an undefined future": {g.Sub(g.Power(g.Sub(g.Const(1e40), x), 0.5), y), false},
	} {
		if got := g.Along(t.Context(), path, []Node{c.node})[0]; got.Falls() != c.falls {
			t.Errorf("%s grows like %+v", name, got)
		}
	}
}

func BenchmarkCollectChain(b *testing.B) {
	var g Graph
	total := runningTotal(&g, 100_000)
	for b.Loop() {
		g.Affines([]Node{total})
	}
}

func BenchmarkDerivativesOfLogUtility(b *testing.B) {
	const n = 10_000
	var g Graph
	logs := make([]Node, n)
	for j := range logs {
		logs[j] = g.Log(g.Var(j))
	}
	x := slices.Repeat([]float64{2}, n)
	s := NewSpace(b.Context(), make([]float64, n), x)
	tape := s.Compile(s.Import(&g, []Node{g.Sum(0, nil, logs)})[0])
	for b.Loop() {
		tape.Evaluate(x)
		tape.Differentiate()
		tape.Hessian([]float64{1})
	}
}

func TestAConvexSliceOfAnIndefiniteFormMayBeNegative(t *testing.T) {
	var g Graph
	s := NewSpace(t.Context(), []float64{-9}, []float64{9})
	n := s.Import(&g, []Node{g.Quad([]Node{g.Var(0), g.Const(-1)}, []float64{2, 3, 3, 1})})[0]
	if !s.IsConvex(n) || s.Range(n).Lo > -3.5 {
		t.Errorf("convex: %v, range %v; its least value is -3.5", s.IsConvex(n), s.Range(n))
	}
}

func TestRunningTotalsExpandQuadratically(t *testing.T) {
	var g Graph
	totals := []Node{g.Var(0)}
	for j := 1; j < 100; j++ {
		last := totals[j-1] // met twice, and counted once
		totals = append(totals, g.Sum(0, []float64{1.1, -0.05, 1}, []Node{last, last, g.Var(j)}))
	}
	const terms = 100*101/2 - 1
	if !g.ExpandsPast(totals, terms-1) || g.ExpandsPast(totals, terms) {
		t.Errorf("the totals do not have %d terms", terms)
	}
}

// A chain of squares, Σ x² - c·Σ x·(the next x), is convex for c up to about 1.
func TestALargeSparseFormIsJudgedAsAWhole(t *testing.T) {
	const n = 400
	for coupling, want := range map[float64]bool{0.99: true, 1.01: false} {
		var g Graph
		var coefs []float64
		var terms []Node
		for j := range n {
			coefs, terms = append(coefs, 1, -coupling), append(terms, g.Power(g.Var(j), 2), g.Mul(g.Var(j), g.Var((j+1)%n)))
		}
		s := NewSpace(t.Context(), slices.Repeat([]float64{-1}, n), slices.Repeat([]float64{1}, n))
		if got := s.IsConvex(s.Import(&g, []Node{g.Sum(0, coefs, terms)})[0]); got != want {
			t.Errorf("with a coupling of %v, convex is %v", coupling, got)
		}
	}
}

func TestTheBoxMayDecideAnIf(t *testing.T) {
	var g Graph
	x := g.Var(0)
	choice := g.If(x, g.Power(x, 2), g.Scale(3, x))
	for _, c := range []struct {
		box    Interval
		jumps  bool
		values Interval
	}{{Interval{0, 2}, false, Interval{0, 4}}, {Interval{-2, -1}, false, Interval{-6, -3}}, {Interval{-1, 0}, true, Interval{-3, 1}}} {
		s := NewSpace(t.Context(), []float64{c.box.Lo}, []float64{c.box.Hi})
		if n := s.Import(&g, []Node{choice})[0]; s.Jumps(n) != c.jumps || s.Range(n) != c.values {
			t.Errorf("over %v it lies in %v, and jumps is %v", c.box, s.Range(n), s.Jumps(n))
		}
	}
}

func TestNoiseCoversWhatCancellationLoses(t *testing.T) {
	var g Graph
	// (a - b)² as a quadratic form, which cancels where a is near b.
	form := g.Quad([]Node{g.Var(0), g.Var(1)}, []float64{1, -1, -1, 1})
	for _, apart := range []float64{1, 0x1p-10, 0x1p-26} {
		a := 12345.678
		values := g.Values([]float64{a, a + apart})
		if off, noise := math.Abs(values[form]-apart*apart), g.Noise(values)[form]; off > noise || noise > 1e-6 {
			t.Errorf("%v apart, the form is off by %v, and its noise is %v", apart, off, noise)
		}
	}
}

// The first form is read straight from x. The others, out of order or under a root, take a step for each argument.
func TestAFormAboutACentreHasItsDerivatives(t *testing.T) {
	var g Graph
	a, b := g.Sum(-1, nil, []Node{g.Var(0)}), g.Sum(2, nil, []Node{g.Var(2)})
	form := g.Quad([]Node{a, b}, []float64{2, 1, 1, 3})
	for k, root := range []Node{form, g.Quad([]Node{b, a}, []float64{3, 1, 1, 2}), g.Add(form, g.Pow(g.Var(0), g.Const(-1)))} {
		s := NewSpace(t.Context(), []float64{0.5, 0, -9}, []float64{9, 9, 9})
		tape, extra := s.Compile(s.Import(&g, []Node{root})[0]), float64(k/2)
		tape.Evaluate([]float64{2, 7, 1})
		tape.Differentiate()
		if got, want := tape.Value(0), 35+extra/2; got != want {
			t.Errorf("form %d is %v, want %v", k, got, want)
		}
		if got, want := tape.DenseHessian(), []float64{4 + extra/4, 2, 2, 6}; !slices.Equal(got, want) {
			t.Errorf("form %d has the Hessian %v, want %v", k, got, want)
		}
		tape.Evaluate([]float64{5, 5, 5}) // a trial point leaves the gradient alone
		if got, want := tape.Gradient(0), []float64{10 - extra/4, 20}; !slices.Equal(got.Index, []int{0, 2}) || !slices.Equal(got.Value, want) {
			t.Errorf("form %d has the gradient %v, want %v", k, got, want)
		}
	}
}
