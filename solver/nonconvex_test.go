package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"kaplan/model"
	"kaplan/solver"
)

// shape is a formula of a and b with its value, computed without the solver's own code.
type shape struct {
	text  string
	value func(a, b float64) float64
}

func randomShape(random *rand.Rand, terms int) shape {
	var texts []string
	var parts []func(a, b float64) float64
	for range terms {
		number := func() float64 { return math.Round(40*random.Float64()-20) / 10 }
		w, p, q := number(), number(), number()
		add := func(format string, f func(a, b float64) float64) {
			texts = append(texts, fmt.Sprintf("(%v)*", w)+strings.NewReplacer("p", fmt.Sprintf("(%v)", p), "q", fmt.Sprintf("(%v)", q)).Replace(format))
			parts = append(parts, func(a, b float64) float64 { return w * f(a, b) })
		}
		switch random.IntN(11) {
		case 0:
			add("(a-p)*(b-q)", func(a, b float64) float64 { return (a - p) * (b - q) })
		case 1:
			add("(a-p)^3", func(a, _ float64) float64 { return (a - p) * (a - p) * (a - p) })
		case 2:
			add("SIN(p*a+3*q*b)", func(a, b float64) float64 { return math.Sin(p*a + 3*q*b) })
		case 3:
			add("9*EXP(-60*((a-p)^2+(b-q)^2))", func(a, b float64) float64 { return 9 * math.Exp(-60*((a-p)*(a-p)+(b-q)*(b-q))) })
		case 4:
			add("ABS(a+p*b-q)", func(a, b float64) float64 { return math.Abs(a + p*b - q) })
		case 5:
			add("MAX(a*p,b*q,0.5)", func(a, b float64) float64 { return max(a*p, b*q, 0.5) })
		case 6:
			add("(b^2-p)^2", func(_, b float64) float64 { return (b*b - p) * (b*b - p) })
		case 7:
			add("(a-p)/(1+(b-q)^2)", func(a, b float64) float64 { return (a - p) / (1 + (b-q)*(b-q)) })
		case 8:
			add("SQRT(a+3)", func(a, _ float64) float64 { return math.Sqrt(a + 3) })
		case 9:
			add("(a^2+b^2)", func(a, b float64) float64 { return a*a + b*b })
		default:
			add("(p*a+q*b)", func(a, b float64) float64 { return p*a + q*b })
		}
	}
	return shape{strings.Join(texts, "+"), func(a, b float64) (total float64) {
		for _, part := range parts {
			total += part(a, b)
		}
		return total
	}}
}

// puzzle minimises an objective over a square, below the limits of some constraints.
type puzzle struct {
	objective   shape
	constraints []shape
	limits      []float64
	whole       bool // a is
}

func randomPuzzle(t *testing.T, random *rand.Rand) (puzzle, *model.Model) {
	p := puzzle{objective: randomShape(random, 1+random.IntN(3)), whole: random.IntN(5) == 0}
	var rows []string
	for range random.IntN(3) {
		c, limit := randomShape(random, 1+random.IntN(2)), math.Round(60*random.Float64()-25)/10+0.0371
		p.constraints, p.limits, rows = append(p.constraints, c), append(p.limits, limit), append(rows, fmt.Sprintf("%s <= %v", c.text, limit))
	}
	m := state(t, "min "+p.objective.text, "a,-3,3 b,-3,3", rows...)
	m.Variables[0].Integer = p.whole
	return p, m
}

func (p puzzle) excess(a, b float64) float64 {
	most := math.Inf(-1)
	for i, c := range p.constraints {
		most = max(most, c.value(a, b)-p.limits[i])
	}
	return most
}

// onGrid gives the least objective among the feasible points of a grid, or +Inf.
func (p puzzle) onGrid() float64 {
	const steps = 120
	best := math.Inf(1)
	for i := range steps + 1 {
		for j := range steps + 1 {
			if a, b := 6*float64(i)/steps-3, 6*float64(j)/steps-3; (!p.whole || a == math.Round(a)) && p.excess(a, b) <= 0 {
				best = min(best, p.objective.value(a, b))
			}
		}
	}
	return best
}

func TestEveryClaimOnModelsThatAreNotConvexHoldsOnAGrid(t *testing.T) {
	random, statuses := rand.New(rand.NewPCG(10, 1967)), map[solver.Status]int{}
	for range 150 {
		p, m := randomPuzzle(t, random)
		r, best := solve(t, m, solver.Options{}), p.onGrid()
		statuses[r.Status]++
		fail := func(format string, values ...any) {
			t.Helper()
			t.Errorf("min %s with %v <= %v, whole %v: %s", p.objective.text, p.constraints, p.limits, p.whole, fmt.Sprintf(format, values...))
		}
		margin := 2e-6 * max(math.Abs(best), 1)
		for _, step := range append(r.History, solver.Step{LowerBound: r.LowerBound, UpperBound: r.UpperBound}) {
			if step.LowerBound > best+margin || step.UpperBound < r.Objective-margin {
				fail("the bounds [%v, %v] exclude a point worth %v, or were never reached", step.LowerBound, step.UpperBound, best)
			}
		}
		hasClaim := r.Status == solver.Infeasible || !math.IsInf(r.LowerBound, -1)
		switch {
		case r.Status == solver.Unbounded, r.Status == solver.Infeasible && !math.IsInf(best, 1):
			fail("%s, but the grid gives %v", r.Status, best)
		case r.Status == solver.Optimal && (!hasClaim || r.Objective > best+margin):
			fail("optimal at %v, but the grid gives %v", r.Objective, best)
		case hasClaim != r.Certified || hasClaim != (r.Proof != ""):
			fail("%s with the bound %v, the proof %q and certified %v", r.Status, r.LowerBound, r.Proof, r.Certified)
		}
		if a, b := r.Variables[0].Value, r.Variables[1].Value; !math.IsNaN(r.Objective) &&
			(p.excess(a, b) > 1e-7 || math.Abs(p.objective.value(a, b)-r.Objective) > 1e-9 || p.whole && a != math.Round(a)) {
			fail("the point (%v, %v) is not feasible, or not worth %v", a, b, r.Objective)
		}
	}
	if statuses[solver.Local] > 3 || statuses[solver.Infeasible] < 5 {
		t.Errorf("too few claims were made to test them: %v", statuses)
	}
}

func TestBoxesProveWhatIsNotConvex(t *testing.T) {
	for _, c := range []struct {
		name, goal, variables string
		constraints           []string
		want                  float64 // NaN if there is no point
	}{
		{"a cubic that loses at first", "max -2*a+3*a^2-a^3/2", "a,0,", nil, 4 + math.Pow(8.0/3, 1.5)},
		{"a curved equation", "max a*b", "a b", []string{"a^2+4*b^2 = 8"}, 2},
		{"a pole between two valleys", "min a^2+1/(a-1)^2", "a,-5,5", nil, 0.6695001},
		{"a ratio of quadratics", "max (a+2*b)^2/(a^2+b^2)", "a b", nil, 5},
		{"waves", "min SIN(a)+COS(2*a)", "a,-20,20", nil, -2},
		{"too large an area", "min a", "a,0, b,0,", []string{"a+b <= 10", "a*b*SIN(a)^2 >= 26"}, math.NaN()},
	} {
		r := solve(t, state(t, c.goal, c.variables, c.constraints...), solver.Options{})
		if proved := r.Status == solver.Optimal && math.Abs(r.Objective-c.want) < 1e-4 || r.Status == solver.Infeasible && math.IsNaN(c.want); !proved || !r.Certified {
			t.Errorf("%s: %s at %v, want %v", c.name, r.Status, r.Objective, c.want)
		}
	}
}

func TestTheSearchRepeatsWhateverTheProcessors(t *testing.T) {
	m := state(t, "min SIN(5*a*b)+COS(3*b*c)+a*c/4", "a,-2,2 b,-2,2 c,-2,2", "a*b+b*c+a*c = 1")
	first := solve(t, m, solver.Options{})
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if again := solve(t, m, solver.Options{}); first.Status != solver.Optimal || again.LowerBound != first.LowerBound || again.Objective != first.Objective || again.Iterations != first.Iterations {
		t.Errorf("%s in [%v, %v], and then [%v, %v]", first.Status, first.LowerBound, first.Objective, again.LowerBound, again.Objective)
	}
}

func TestAHopelessSearchEndsAndNamesADecisionToBound(t *testing.T) {
	r := solve(t, state(t, "min (a*EXP(b)-1)^2+(a*EXP(2*b)-3)^2+(a*EXP(3*b)-c*a*b-4)^2+(a*EXP(4*b)-c*b-20)^2+SIN(a*c)", "a b c"), solver.Options{})
	if r.Status != solver.Local || !strings.Contains(r.Message, "may need bounds on") {
		t.Errorf("%s: %s", r.Status, r.Message)
	}
}

func TestAStartThatOverflowsEndsItsDescent(t *testing.T) {
	m := state(t, "min (EXP(a)-1)^2*(2+SIN(a))+(a/(1+EXP(b))-3)^2", "a b")
	m.Variables[0].Saved, m.Variables[1].Saved = 354, 1
	if r := solve(t, m, solver.Options{}); !(r.Objective < 9) {
		t.Errorf("%s at %v", r.Status, r.Objective)
	}
}
