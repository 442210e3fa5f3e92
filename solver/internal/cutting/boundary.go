package cutting

import (
	"iter"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/lp"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/verify"
)

// Set is the paper's X, as far as it is curved: the points where each function is at most zero.
type Set struct {
	program *program.Program
	curves  []int        // the program's curves that are not linear
	tapes   []*expr.Tape // one for each, so that one can be searched alone
	deep    []float64    // a point well inside the box, where slopes are finite
	typical []float64    // each function's size and steepness there; NaN if it has none
	trial   []float64
}

// NewSet compiles the curves of p.
func NewSet(p *program.Program) *Set {
	set := &Set{program: p, deep: p.Start(nil, 1), trial: make([]float64, p.Variables())}
	for i, c := range p.Curves {
		if !p.Space.IsAffine(c.Node) {
			set.curves, set.tapes = append(set.curves, i), append(set.tapes, p.Space.Compile(c.Node))
		}
	}
	set.setDeep(set.deep)
	return set
}

// setDeep says whether every function has a slope at the point.
func (c *Set) setDeep(deep []float64) bool {
	c.deep, c.typical = deep, make([]float64, len(c.tapes))
	for k, tape := range c.tapes {
		if tape.Evaluate(deep) && tape.Differentiate() {
			c.typical[k] = max(tape.Size(0), tape.Gradient(0).AbsDot(c.program.Sizes()))
		}
		if c.typical[k] == 0 {
			c.typical[k] = math.NaN()
		}
	}
	return !slices.ContainsFunc(c.typical, math.IsNaN)
}

// Value is that of function k: +Inf outside the function's domain, which counts as outside the set.
func (c *Set) Value(k int, x []float64) float64 {
	if !c.tapes[k].Evaluate(x) {
		return math.Inf(1)
	}
	return c.tapes[k].Value(0)
}

// along evaluates function k at a share of the way from a to b, which it leaves in
// c.trial. Only the function's own variables are set.
func (c *Set) along(k int, a, b []float64, share float64) float64 {
	box := c.program.Space
	for _, j := range c.tapes[k].Gradient(0).Index {
		c.trial[j] = min(max(a[j]+share*(b[j]-a[j]), box.Lower[j]), box.Upper[j])
	}
	return c.Value(k, c.trial)
}

// crossing is where a segment leaves the set, as shares of its length.
type crossing struct {
	function     int // the one crossed first; -1 if the whole segment is inside
	inner, outer float64
}

// firstCrossing brackets the first boundary point on the segment from a point inside to y.
func (c *Set) firstCrossing(inside, y []float64) crossing {
	first := crossing{-1, 1, 1}
	for k := range c.tapes {
		if at := c.along(k, inside, y, first.inner); at > 0 {
			first = c.cross(k, inside, y, first.inner, at)
		}
	}
	return first
}

// BoundaryPoint is the last point of the set on the segment from a point inside to y.
func (c *Set) BoundaryPoint(inside, y []float64) []float64 {
	return program.Between(inside, y, c.firstCrossing(inside, y).inner)
}

// cross narrows the bracket [0, outer] on function k, whose value at outer is given.
// It takes the secant, and bisects whenever that has not halved the bracket.
func (c *Set) cross(k int, inside, y []float64, outer, above float64) crossing {
	inner, below := 0.0, min(c.along(k, inside, y, 0), 0)
	bisect := false
	for round := 0; round < 300 && outer-inner > boundaryWidth*outer; round++ {
		width := outer - inner
		share := below / (below - above)
		if bisect || !(share > 0) {
			share = 0.5
		}
		// Stepping a little past an end that has settled closes the bracket from the other side.
		middle := min(max(inner+share*width, inner+boundaryWidth*outer/4), outer-boundaryWidth*outer/4)
		if at := c.along(k, inside, y, middle); at > 0 {
			outer, above = middle, at
		} else {
			inner, below, above = middle, at, above/2
		}
		bisect = !bisect && outer-inner > width/2
	}
	return crossing{k, inner, outer}
}

// support gives the hyperplane that supports function k at a share of the way from a
// to b, and cuts b off. Where the slope there is infinite, as that of a square root at
// zero, it takes a tangent a little further inside the box, which is just as valid.
func (c *Set) support(k int, a, b []float64, share float64) (lp.Row, bool) {
	if cut, ok := c.tangent(k, c.along(k, a, b, share)); ok {
		return cut, CutsOff(&cut, b)
	}
	at := slices.Clone(c.trial)
	best, farthest := lp.Row{}, 0.0
	for _, nudge := range nudges {
		if cut, ok := c.tangent(k, c.along(k, at, c.deep, nudge)); ok && CutsOff(&cut, b) {
			if distance := (program.Normal(&cut).Dot(b) - cut.Upper) / cut.Magnitude(c.program.Sizes()); !(distance <= farthest) {
				best, farthest = cut, distance
			}
		}
	}
	return best, farthest > 0
}

// nudges are the shares of the way into the box at which a tangent is tried.
var nudges = []float64{0.99999, 0.999, 0.99, 0.9, 0.5, 0.1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8, 1e-10, 1e-13, 1e-16}

// tangent gives the cut at c.trial, where function k has just been found to have this value.
func (c *Set) tangent(k int, value float64) (lp.Row, bool) {
	tape := c.tapes[k]
	if !expr.IsFinite(value) || !tape.Differentiate() {
		return lp.Row{}, false
	}
	gradient, sizes := tape.Gradient(0), c.program.Sizes()
	cut := lp.Row{Lower: math.Inf(-1), Upper: gradient.Dot(c.trial) - value}
	steepest := 0.0
	for e, j := range gradient.Index {
		if slope := gradient.Value[e]; slope != 0 {
			cut.Index, cut.Value = append(cut.Index, j), append(cut.Value, slope)
			steepest = max(steepest, math.Abs(slope)*sizes[j])
		}
	}
	return cut, !(steepest > SteepestCut*c.typical[k])
}

// Tangent gives that of function k at x, if it has one.
func (c *Set) Tangent(k int, x []float64) (lp.Row, bool) { return c.tangent(k, c.along(k, x, x, 0)) }

// Tangents gives each function's tangent at x, where it has one.
func (c *Set) Tangents(x []float64) iter.Seq2[int, lp.Row] {
	return func(yield func(int, lp.Row) bool) {
		for k := range c.tapes {
			if cut, ok := c.Tangent(k, x); ok && !yield(k, cut) {
				return
			}
		}
	}
}

// Separate gives a cut for each function that y violates: at its own boundary point on
// the segment from inside, or at y itself if inside is nil or that cut fails.
func (c *Set) Separate(inside, y []float64) iter.Seq2[int, lp.Row] {
	return func(yield func(int, lp.Row) bool) {
		for k := range c.tapes {
			excess := c.along(k, y, y, 0)
			if excess <= 0 || excess <= verify.PointNoise*c.tapes[k].Size(0) && expr.IsFinite(excess) {
				continue
			}
			var cut lp.Row
			ok := false
			if inside != nil && c.Value(k, inside) < 0 {
				cut, ok = c.support(k, inside, y, c.cross(k, inside, y, 1, excess).outer)
			}
			if !ok {
				cut, ok = c.support(k, y, y, 0)
			}
			if ok && !yield(k, cut) {
				return
			}
		}
	}
}

// Len is the number of functions.
func (c *Set) Len() int { return len(c.curves) }

// Function gives the place of function k among the program's curves, and its variables.
func (c *Set) Function(k int) (curve int, variables []int) {
	return c.curves[k], c.tapes[k].Gradient(0).Index
}
