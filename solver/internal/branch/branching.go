package branch

import "math"

// Reliability branching: Achterberg, Koch and Martin 2005.

// The directions of a branch.
const (
	down = iota
	up
)

const (
	// reliableAfter is the number of observations from which a pseudocost is
	// trusted instead of a trial solve.
	reliableAfter = 4
	// lookahead ends the trials after so many fail to beat the best.
	lookahead = 6
	// trialIterations limits each trial solve.
	trialIterations = 60
)

// mean is a running average.
type mean struct{ sum, count float64 }

// pseudocosts records how much the bound rose for each unit that a column moved.
type pseudocosts struct {
	byColumn [][2]mean
	overall  mean
	work     int // spent on trials
}

func newPseudocosts(n int) pseudocosts { return pseudocosts{byColumn: make([][2]mean, n)} }

func (p *pseudocosts) learn(d decision, objective float64) {
	gain := max(objective-d.from, 0) / d.distance
	if math.IsInf(gain, 0) || math.IsNaN(gain) {
		return
	}
	for _, m := range []*mean{&p.byColumn[d.column][d.direction], &p.overall} {
		m.sum += gain
		m.count++
	}
}

func (p *pseudocosts) rate(j, direction int) float64 {
	if m := p.byColumn[j][direction]; m.count > 0 {
		return m.sum / m.count
	}
	return p.typical()
}

func (p *pseudocosts) typical() float64 {
	if p.overall.sum == 0 {
		return 1
	}
	return p.overall.sum / p.overall.count
}

func (p *pseudocosts) reliable(j int) bool {
	return min(p.byColumn[j][down].count, p.byColumn[j][up].count) >= reliableAfter
}

// score favours columns that raise the bound in both directions, and among
// those that raise it in neither, the most fractional.
func (p *pseudocosts) score(c candidate) float64 {
	least := leastGain * p.typical() * (1 + distanceToWhole(c.value))
	return max(c.gain[down], least) * max(c.gain[up], least)
}

// candidate is a column to branch on, with what is known of each direction.
type candidate struct {
	column int
	value  float64
	gain   [2]float64 // expected
	bound  [2]float64 // proved
}

// side returns a branch's range and how far it moves the column.
func (c candidate) side(direction int) (bounds, float64) {
	below := math.Floor(c.value)
	if direction == down {
		return atMost(c.column, below), c.value - below
	}
	return atLeast(c.column, below+1), below + 1 - c.value
}

func (s *search) estimated(j int) candidate {
	c := candidate{column: j, value: s.x[j], bound: [2]float64{math.Inf(-1), math.Inf(-1)}}
	for direction := range c.gain {
		_, distance := c.side(direction)
		c.gain[direction] = distance * s.costs.rate(j, direction)
	}
	return c
}

// chooseBranch is reliability branching. If the node's bounds tighten on the way
// so that the LP's point is excluded, it reports that instead.
func (s *search) chooseBranch(objective float64, start *basis, mayTighten bool) (best candidate, tightened bool) {
	var ranked []scored[candidate]
	for _, j := range s.fractional() {
		if mayTighten && (s.x[j] < s.domain.lower[j] || s.x[j] > s.domain.upper[j]) {
			return best, true
		}
		c := s.estimated(j)
		ranked = append(ranked, scored[candidate]{c, s.costs.score(c)})
	}
	sortBestFirst(ranked)
	bestScore, failures := -1.0, 0
	for _, entry := range ranked {
		c := entry.item
		affordable := mayTighten && s.costs.work < 5000+s.work/2 && failures < lookahead && !s.halted()
		if affordable && !s.costs.reliable(c.column) {
			if s.tryBranch(&c, objective, start) {
				return best, true
			}
			failures++
		}
		if score := s.costs.score(c); score > bestScore || bestScore < 0 {
			best, bestScore, failures = c, score, 0
		}
	}
	return best, false
}

// tryBranch solves both sides of a branch for a few iterations. If one can be
// closed, it confines the node to the other and reports true.
func (s *search) tryBranch(c *candidate, objective float64, start *basis) bool {
	d, before := s.domain, s.work
	defer func() { s.costs.work += s.work - before }()
	for direction := range c.gain {
		b, distance := c.side(direction)
		mark := len(d.trail)
		c.bound[direction] = math.Inf(1)
		if d.impose(b) {
			out := s.solve(trialIterations)
			s.lp.restore(start)
			c.bound[direction] = out.Bound
			c.gain[direction] = max(out.Estimate-objective, 0)
			s.costs.learn(decision{b, direction, distance, objective}, out.Estimate)
		}
		d.undo(mark)
		if s.prune(c.bound[direction]) {
			other, _ := c.side(1 - direction)
			d.restrict(other)
			return true
		}
	}
	return false
}
