package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Reliability branching: Achterberg, Koch and Martin 2005.

// The directions of a branch.
const (
	down = iota
	up
)

const (
	// reliableAfter is the number of observations from which a pseudocost is
	// trusted instead of a trial solve.
	reliableAfter = 2
	// lookahead ends the trials after so many fail to beat the best.
	lookahead = 4
	// trialIterations limits each trial solve.
	trialIterations = 20
	// The first symmetricDepth branches of a symmetric problem always get trials, and longer ones.
	symmetricDepth = 8
	// Recent conflicts add up to conflictShare to the score for a gain, and a little that counts where no column gains.
	conflictShare, leastConflictWeight = 0.02, 1e-4
)

// mean is a running average.
type mean struct{ sum, count float64 }

func (m *mean) add(other mean) { m.sum, m.count = m.sum+other.sum, m.count+other.count }

// pseudocosts records how much the bound rose for each unit that a column moved.
type pseudocosts struct {
	byColumn [][2]mean
	overall  mean
	work     int      // spent on trials
	news     []lesson // that the other worker has not heard; nil if there is none
}

type lesson struct {
	column, direction int
	gain              float64
}

func newPseudocosts(n int) pseudocosts { return pseudocosts{byColumn: make([][2]mean, n)} }

func (p *pseudocosts) fork() pseudocosts {
	p.news = []lesson{}
	return pseudocosts{byColumn: slices.Clone(p.byColumn), overall: p.overall, news: []lesson{}}
}

func (p *pseudocosts) merge(other *pseudocosts) {
	for _, l := range other.news {
		p.note(l)
	}
	for _, l := range p.news {
		other.note(l)
	}
	p.news, other.news = p.news[:0], other.news[:0]
}

// carried gives what is known of the columns of the stage that follows a restart.
func (p *pseudocosts) carried(from, to *stage) pseudocosts {
	next := newPseudocosts(len(to.origin))
	for j, given := range to.origin {
		if k, found := slices.BinarySearch(from.origin, given); found && p.byColumn != nil {
			next.byColumn[j] = p.byColumn[k]
		}
	}
	next.overall, next.work = p.overall, p.work
	return next
}

func (p *pseudocosts) learn(d decision, objective float64) {
	l := lesson{d.column, d.direction, max(objective-d.from, 0) / d.distance}
	if math.IsInf(l.gain, 0) || math.IsNaN(l.gain) {
		return
	}
	if p.note(l); p.news != nil {
		p.news = append(p.news, l)
	}
}

func (p *pseudocosts) note(l lesson) {
	p.byColumn[l.column][l.direction].add(mean{l.gain, 1})
	p.overall.add(mean{l.gain, 1})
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

// score favours columns that raise the bound in both directions; then those in recent conflicts; then the most fractional.
func (s *search) score(c candidate) float64 {
	if s.hunts {
		return c.value - math.Floor(c.value)
	}
	d, typical := s.domain, s.costs.typical()
	least := leastGain * (1 + distanceToWhole(c.value))
	gain := max(c.gain[down]/typical, least) * max(c.gain[up]/typical, least)
	active := (d.activity[endOf(c.column, false)] + d.activity[endOf(c.column, true)]) / d.increment
	merit := gain / (gain + 1)
	return merit + (conflictShare*merit+leastConflictWeight)*active/(active+1)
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
func (s *search) chooseBranch(objective float64, mayTighten bool) (best candidate, tightened bool) {
	var ranked []scored[candidate]
	for _, j := range s.fractional() {
		if mayTighten && (s.x[j] < s.domain.lower[j] || s.x[j] > s.domain.upper[j]) {
			return best, true
		}
		c := s.estimated(j)
		ranked = append(ranked, scored[candidate]{c, s.score(c)})
	}
	sortBestFirst(ranked)
	bestScore, failures := -1.0, 0
	for _, entry := range ranked {
		c := entry.item
		affordable := mayTighten && !s.hunts && s.costs.work < s.trialWork() && failures < lookahead && !s.halted()
		if affordable && (!s.costs.reliable(c.column) || s.isAtSymmetricTop()) {
			if s.tryBranch(&c, objective) {
				return best, true
			}
			failures++
		}
		if score := s.score(c); score > bestScore || bestScore < 0 {
			best, bestScore, failures = c, score, 0
		}
	}
	return best, false
}

// isAtSymmetricTop says that pseudocosts are a poor guide: they differ between columns that are still alike only by chance.
func (s *search) isAtSymmetricTop() bool { return s.symmetries != nil && len(s.path) < symmetricDepth }

// tryBranch solves both sides of a branch for a few iterations. If one can be
// closed, it confines the node to the other and reports true.
func (s *search) tryBranch(c *candidate, objective float64) bool {
	d, before, iterations := s.domain, s.work(), trialIterations
	if s.isAtSymmetricTop() {
		iterations *= 3
	}
	defer func() { s.costs.work += s.work() - before }()
	for direction := range c.gain {
		b, distance := c.side(direction)
		mark := len(d.trail)
		c.bound[direction] = math.Inf(1)
		if d.impose(b) {
			var out lp.Outcome
			s.lp.Try(func() { out = s.solve(iterations) })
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

// trialWork is how much may have gone to trial solves by now.
func (s *search) trialWork() int {
	if s.nested {
		return s.work() / 5
	}
	return 10*millisecond + s.work()/3
}
