package global

import (
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"kaplan/internal/expr"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/reformulate"
)

// mostInRatio limits the variables of a ratio, whose matrices are dense.
const mostInRatio = 200

// ProveRatio bounds an objective that is a ratio of quadratics, which boxes cannot where both vanish together.
// If the divisor is never negative, and neither is the dividend less a level times the divisor, then the
// ratio is at least that level everywhere.
func ProveRatio(b *bounds.Bounds, r *reformulate.Reformulation) {
	n, g := len(r.Model.Variables), r.Program.Space.Graph()
	if b.Incumbent() == nil || n > mostInRatio {
		return
	}
	top, weight, offset := r.Objective, 1.0, 0.0
	if o := g.Operation(top); o.Op == expr.OpSum && len(o.Args) == 1 {
		top, weight, offset = o.Args[0], o.Coefs[0], o.K
	}
	e := expander{g, map[expr.Node]quadratic{}}
	dividend, divisor := quadratic{constantTerm: weight}, quadratic{constantTerm: 1}
	for factors := []expr.Node{top}; len(factors) > 0; factors = factors[1:] {
		switch o := g.Operation(factors[0]); {
		case o.Op == expr.OpMul:
			factors = append(factors, o.Args...)
		case o.Op == expr.OpPow && o.K == -1:
			divisor = divisor.times(e.expand(o.Args[0]))
		default:
			dividend = dividend.times(e.expand(factors[0]))
		}
	}
	if dividend == nil || len(divisor) < 2 {
		return
	}
	level := b.Upper() - cutoffShare*b.WidestTolerance()
	if isSemidefinite(n, []quadratic{divisor}, 1) && isSemidefinite(n, []quadratic{dividend, divisor}, 1, offset-level) {
		b.Prove(level, bounds.ByConvexity)
	}
}

// quadratic has a coefficient for each pair of variables, in which -1 stands for the number 1. It is nil for any other formula.
type quadratic map[[2]int]float64

var constantTerm = [2]int{-1, -1}

func (q quadratic) pairs() [][2]int {
	return slices.SortedFunc(maps.Keys(q), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
}

func (q quadratic) times(other quadratic) quadratic {
	if q == nil || other == nil {
		return nil
	}
	result, others := quadratic{}, other.pairs()
	for _, a := range q.pairs() {
		for _, b := range others {
			all := []int{a[0], a[1], b[0], b[1]}
			if slices.Sort(all); all[1] >= 0 {
				return nil
			}
			result[[2]int(all[2:])] += q[a] * other[b]
		}
	}
	return result
}

func (q quadratic) plus(c float64, other quadratic) quadratic {
	if q == nil || other == nil {
		return nil
	}
	for pair, v := range other {
		q[pair] += c * v
	}
	return q
}

type expander struct {
	graph *expr.Graph
	known map[expr.Node]quadratic
}

func (e expander) expand(n expr.Node) (q quadratic) {
	if known, done := e.known[n]; done {
		return known
	}
	switch o := e.graph.Operation(n); {
	case o.Op == expr.OpVar:
		q = quadratic{{-1, int(o.K)}: 1}
	case o.Op == expr.OpConst || o.Op == expr.OpSum:
		q = quadratic{constantTerm: o.K}
		for k := 0; k < len(o.Args) && q != nil; k++ {
			q = q.plus(o.Coefs[k], e.expand(o.Args[k]))
		}
	case o.Op == expr.OpMul || o.Op == expr.OpPow && o.K == 2:
		q = e.expand(o.Args[0]).times(e.expand(o.Args[len(o.Args)-1]))
	case o.Op == expr.OpQuad:
		q = quadratic{}
		for k, c := range o.Coefs {
			q = q.plus(c, e.expand(o.Args[k/len(o.Args)]).times(e.expand(o.Args[k%len(o.Args)])))
		}
	}
	e.known[n] = q
	return q
}

// isSemidefinite says that a weighted sum of quadratics is nowhere negative, to the rounding of its terms.
// Each variable is measured in the unit that gives it a diagonal of 1.
func isSemidefinite(n int, parts []quadratic, weights ...float64) bool {
	matrix, units, largest := mat.NewSymDense(n+1, nil), make([]float64, n+1), 0.0
	for k, q := range parts {
		for pair, c := range q {
			i, j := pair[0]+1, pair[1]+1
			if largest = max(largest, math.Abs(weights[k]*c)); i == j {
				units[i] += math.Abs(weights[k] * c)
				c *= 2
			}
			matrix.SetSym(i, j, matrix.At(i, j)+weights[k]*c/2)
		}
	}
	for i := range units {
		for j := range i + 1 {
			v := matrix.At(i, j)
			switch {
			case min(units[i], units[j]) > rowRounding*largest:
				v /= math.Sqrt(units[i] * units[j])
			case math.Abs(v) <= rowRounding*largest:
				v = 0 // a variable that cancels out
			default:
				return false
			}
			matrix.SetSym(i, j, v)
		}
	}
	var eigen mat.EigenSym
	return eigen.Factorize(matrix, false) && eigen.Values(nil)[0] >= -rowRounding
}
