package program

import (
	"math"

	"kaplan/internal/expr"
	"kaplan/lp"
)

// sizeRounds is how many rows away from a constant a variable can still take its size.
const sizeRounds = 6

// Sizes gives a typical size for each variable, taken from the limits and constants
// around it. A change of units changes it in step, so tolerances that are measured
// in it do not depend on units.
func (p *Program) Sizes() []float64 {
	if p.sizes != nil {
		return p.sizes
	}
	n := p.Variables()
	poll := sizePoll{known: make([]float64, n), logs: make([]float64, n), count: make([]float64, n)}
	for j, lower := range p.Space.Lower {
		if size := p.Space.Upper[j] - lower; size > 0 && size < hugeBound {
			poll.vote(j, size)
		}
	}
	roots := p.Roots()
	// The constant in an objective says nothing of its variables.
	roots[0] = p.Space.WithoutOffset(roots[0])
	for range sizeRounds {
		for i := range p.Rows {
			poll.voteRow(&p.Rows[i])
		}
		p.Space.SuggestSizes(roots, poll.known, poll.vote)
		if poll.close() {
			break
		}
	}
	p.sizes = poll.fillRest()
	for j, lower := range p.Space.Lower {
		// A lone bound says only that the variable is at least that large.
		upper := p.Space.Upper[j]
		if p.sizes[j] = max(p.sizes[j], lower, -upper); upper > lower {
			p.sizes[j] = min(p.sizes[j], upper-lower)
		}
	}
	return p.sizes
}

// sizePoll takes the geometric mean of the sizes suggested for each variable.
type sizePoll struct{ known, logs, count []float64 }

func (s *sizePoll) vote(j int, size float64) {
	if s.known[j] == 0 {
		s.logs[j] += roughLog2(size)
		s.count[j]++
	}
}

// roughLog2 reads the logarithm off the number's bits, to within 0.09.
func roughLog2(v float64) float64 { return float64(math.Float64bits(v))/(1<<52) - 1023 }

func (s *sizePoll) voteRow(row *lp.Row) {
	size := 0.0
	for _, limit := range []float64{row.Lower, row.Upper} {
		if math.Abs(limit) < hugeBound {
			size = max(size, math.Abs(limit)/math.Sqrt(float64(len(row.Index))))
		}
	}
	for k, j := range row.Index {
		size = max(size, math.Abs(row.Value[k])*s.known[j])
	}
	for k, j := range row.Index {
		if wanted := size / math.Abs(row.Value[k]); wanted > 0 && expr.IsFinite(wanted) {
			s.vote(j, wanted)
		}
	}
}

// close settles the variables that got votes, and says whether another round is useless.
func (s *sizePoll) close() bool {
	settled, open := 0, 0
	for j, count := range s.count {
		if s.known[j] == 0 && count > 0 {
			s.known[j] = math.Exp2(s.logs[j] / count)
			settled++
		} else if s.known[j] == 0 {
			open++
		}
	}
	return settled == 0 || open == 0
}

// fillRest gives the variables without a size the mean of the others, or 1.
func (s *sizePoll) fillRest() []float64 {
	logs, count := 0.0, 0.0
	for _, size := range s.known {
		if size > 0 {
			logs, count = logs+roughLog2(size), count+1
		}
	}
	mean := math.Exp2(logs / max(count, 1))
	for j, size := range s.known {
		if size == 0 {
			s.known[j] = mean
		}
	}
	return s.known
}

// Inside gives the point nearest to x that is at least depth times each variable's
// size within its bounds, or half way between them. A nil x stands for zero.
func (p *Program) Inside(x []float64, depth float64) []float64 {
	inside := make([]float64, p.Variables())
	copy(inside, x)
	for j, size := range p.Sizes() {
		lower, upper := p.Space.Lower[j], p.Space.Upper[j]
		margin := min(depth*size, (upper-lower)/2)
		if !expr.IsFinite(inside[j]) {
			inside[j] = 0
		}
		inside[j] = min(max(inside[j], lower+margin), upper-margin)
	}
	return inside
}

// OnEqualities moves x onto each equality in turn, which settles those that share no
// variable, such as a budget. It says whether x has stayed strictly within the box.
func (p *Program) OnEqualities(x []float64) ([]float64, bool) {
	sizes := p.Sizes()
	for range 2 { // the second pass takes out the rounding of the first
		for i := range p.Rows {
			row, length := &p.Rows[i], 0.0
			if row.Lower != row.Upper {
				continue
			}
			for k, j := range row.Index {
				length += row.Value[k] * sizes[j] * row.Value[k] * sizes[j]
			}
			step := (row.Lower - Normal(row).Dot(x)) / length
			for k, j := range row.Index {
				x[j] += step * row.Value[k] * sizes[j] * sizes[j]
			}
		}
	}
	for j, v := range x {
		if lower, upper := p.Space.Lower[j], p.Space.Upper[j]; !(lower < v && v < upper) && (lower != upper || v != lower) {
			return x, false
		}
	}
	return x, true
}

// Start is Inside for a point of any program that p was derived from. The later
// variables take the values of their definitions.
func (p *Program) Start(x []float64, depth float64) []float64 {
	if p.parent != nil && len(x) < p.Variables() {
		x = p.Extend(p.parent.Start(x, depth))
	}
	return p.Inside(x, depth)
}
