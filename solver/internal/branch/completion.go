package branch

import (
	"math"

	"kaplan/lp"
)

// completion is the LP over the continuous columns alone. The integer ones move
// into the limits exactly, so that no tolerance is ever multiplied by a big M.
type completion struct {
	*lp.Solver
	columns     []int
	given, held box       // the columns' bounds, before and after the rows that hold only one of them
	play        []float64 // by column: how far rounding may make those bounds cross
	entries     int
	rows        []splitRow
}

// splitRow has the integer part of a row, with its limits, and the rest.
type splitRow struct{ whole, rest lp.Row }

func newCompletion(p lp.Problem, integer []bool) *completion {
	c, place := &completion{}, make([]int, len(integer))
	var q lp.Problem
	for j := range integer {
		if !integer[j] {
			place[j], c.columns = len(c.columns), append(c.columns, j)
			q.Cost, q.Lower, q.Upper = append(q.Cost, p.Cost[j]), append(q.Lower, p.Lower[j]), append(q.Upper, p.Upper[j])
		}
	}
	for _, row := range p.Rows {
		whole, rest := lp.Row{Lower: row.Lower, Upper: row.Upper}, lp.Row{Lower: math.Inf(-1), Upper: math.Inf(1)}
		for k, j := range row.Index {
			if integer[j] {
				whole.Index, whole.Value = append(whole.Index, j), append(whole.Value, row.Value[k])
			} else if row.Value[k] != 0 {
				rest.Index, rest.Value = append(rest.Index, place[j]), append(rest.Value, row.Value[k])
			}
		}
		if c.rows, c.entries = append(c.rows, splitRow{whole, rest}), c.entries+len(row.Index)+5; len(rest.Index) > 1 {
			q.Rows = append(q.Rows, rest)
		}
	}
	c.Solver, c.given = lp.New(q), box{q.Lower, q.Upper}
	c.held, c.play = c.given.clone(), make([]float64, len(c.columns))
	return c
}

// fix puts in a point's integers, and reports whether the rows that hold at most one other column allow them.
func (c *completion) fix(point []float64) bool {
	copy(c.held.lower, c.given.lower)
	copy(c.held.upper, c.given.upper)
	clear(c.play)
	next := 0
	for _, row := range c.rows {
		if len(row.rest.Index) == 0 {
			if violates(row.whole, point) {
				return false
			}
			continue
		}
		value, size := row.whole.Activity(point), row.whole.Magnitude(point)
		lower, upper := shifted(row.whole.Lower, value, size), shifted(row.whole.Upper, value, size)
		if len(row.rest.Index) > 1 {
			c.SetRowBounds(next, lower, upper)
			next++
			continue
		}
		j, a := row.rest.Index[0], row.rest.Value[0]
		c.play[j] = max(c.play[j], allowance(size)/math.Abs(a))
		c.held.lower[j], c.held.upper[j] = max(c.held.lower[j], min(lower/a, upper/a)+0), min(c.held.upper[j], max(lower/a, upper/a)+0)
	}
	for j, lower := range c.held.lower {
		upper := c.held.upper[j]
		if lower-upper > c.play[j]+allowance(math.Abs(lower)+math.Abs(upper)) {
			return false
		}
		if lower > upper {
			lower = min(lower, c.given.upper[j])
			upper = lower
		}
		c.SetBounds(j, lower, upper)
	}
	return true
}

func (s *search) completeLinear(point []float64) float64 {
	if s.completion == nil {
		s.completion = newCompletion(s.given.LP, s.given.Integer)
	}
	if s.spent += 4 * s.completion.entries; !s.completion.fix(point) {
		return math.Inf(1)
	}
	solution := s.completion.Solve(s.ctx)
	s.spent += (min(solution.Iterations, 30)+30)*(500+5*len(solution.Duals)+len(solution.X)) + solution.Iterations*(3000+len(solution.Duals))
	for k, j := range s.completion.columns {
		point[j] = solution.X[k]
	}
	if (solution.Status == lp.Optimal || solution.Status == lp.Unbounded) && s.objective(point) < s.upper {
		s.consider(point)
	}
	switch solution.Status {
	case lp.Optimal:
		return s.objective(point)
	case lp.Infeasible:
		return math.Inf(1)
	default:
		return math.Inf(-1)
	}
}
