package branch

import (
	"cmp"
	"math"
	"slices"
)

// Conflict analysis: Achterberg 2007, chapter 11. A failure is traced back along the trail to a few
// bounds that cannot hold together, and these are watched in pairs (Moskewicz and others 2001).

// literal is a bound of an integer column.
type literal struct {
	end
	value float64
}

func (d *domain) holds(l literal) bool {
	if l.isUpper() {
		return d.upper[l.column()] <= l.value
	}
	return d.lower[l.column()] >= l.value
}

func (d *domain) cannotHold(l literal) bool {
	if l.isUpper() {
		return d.lower[l.column()] > l.value
	}
	return d.upper[l.column()] < l.value
}

func (l literal) opposite() bounds {
	if l.isUpper() {
		return atLeast(l.column(), l.value+1)
	}
	return atMost(l.column(), l.value-1)
}

// conflict is some bounds that no better point meets. The first two are watched.
type conflict struct {
	literals []literal
	used     int // when it last mattered
}

// conflicts is a domain's part in learning.
type conflicts struct {
	known    []conflict
	watching [][]int32 // by end; nil until learning starts
	heard    int       // how much of the trail they have seen

	learnt    [][]literal // since the last exchange with the other worker
	certain   []bounds    // from conflicts of one literal
	activity  []float64   // by end: how much it has figured in recent conflicts
	increment float64

	spent, credit int // the work of learning, and how much it may have

	marked  []bool // by place in the trail
	highest int32
	causes  []cause
}

// cause is a change that has raised an inequality's least value, by weight for each unit.
type cause struct {
	place        int32
	weight, rise float64
}

func (d *domain) startLearning() {
	d.watching, d.activity, d.increment = make([][]int32, len(d.watches)), make([]float64, len(d.watches)), 1
}

func (d *domain) mayLearn() bool {
	if d.watching == nil || d.spent > d.credit || len(d.trail) == 0 {
		return false
	}
	d.marked, d.highest = append(d.marked[:0], make([]bool, len(d.trail))...), -1
	return true
}

func (d *domain) mark(place int32) {
	if place >= 0 {
		d.marked[place], d.highest = true, max(d.highest, place)
	}
}

// explain marks enough of the changes before a place to violate an inequality, without one of its columns.
func (d *domain) explain(q inequality, without, before int) {
	spare, size := -q.limit, math.Abs(q.limit)
	d.causes = d.causes[:0]
	for k, j := range q.index {
		a := q.sign * q.value[k]
		if j == without || a == 0 {
			continue
		}
		e := endOf(j, a < 0)
		bound, place := *d.at(e), d.latest[e]
		for ; int(place) >= before; place = d.trail[place].previous {
			bound = d.trail[place].was
		}
		if spare, size = spare+a*bound, size+math.Abs(a*bound); place >= 0 {
			d.causes = append(d.causes, cause{place, math.Abs(a), math.Abs(a * (bound - *d.global.at(e)))})
		}
	}
	if spare -= conflictMargin * size; spare > 0 {
		slices.SortFunc(d.causes, func(a, b cause) int { return cmp.Or(cmp.Compare(a.rise, b.rise), int(b.place-a.place)) })
	}
	for _, c := range d.causes {
		for ; c.place >= 0; c.place = d.trail[c.place].previous {
			rise := c.weight * math.Abs(d.trail[c.place].value-d.trail[c.place].was)
			if !(rise < spare) {
				break
			}
			spare -= rise
		}
		d.mark(c.place)
	}
	work := 4*len(q.index) + 40*len(d.causes)
	d.work, d.spent = d.work+work, d.spent+work
}

// placeOf finds the first change that makes a literal hold; -1 if it holds everywhere.
func (d *domain) placeOf(l literal) int32 {
	place := d.latest[l.end]
	for place >= 0 && (l.isUpper() && d.trail[place].was <= l.value || !l.isUpper() && d.trail[place].was >= l.value) {
		place = d.trail[place].previous
	}
	return place
}

// resolve marks the causes of a change.
func (d *domain) resolve(place int) {
	c := d.trail[place]
	if c.reason <= firstConflict {
		for _, l := range d.known[firstConflict-c.reason].literals {
			if l.end != c.end^1 {
				d.mark(d.placeOf(l))
			}
		}
		return
	}
	q, j := d.sides[c.reason].inequality, c.column()
	a := q.sign * q.value[slices.Index(q.index, j)]
	if q.limit -= a * c.value; d.integer[j] {
		q.limit -= math.Abs(a) * (1 - wholeTolerance) // the next whole number must be ruled out
	}
	d.explain(q, j, place)
}

// learn resolves the marked changes until only one follows from the last branch.
func (d *domain) learn() {
	branch := int(d.highest)
	for branch > 0 && d.trail[branch].reason != decided {
		branch--
	}
	var literals []literal
	for place, unique := int(d.highest), false; place >= 0; place-- {
		if !d.marked[place] {
			continue
		}
		c := d.trail[place]
		unique = unique || place < branch || d.integer[c.column()] && !slices.Contains(d.marked[branch:place], true)
		switch traced := c.reason != decided && c.reason != deduced; {
		case traced && (!unique || !d.integer[c.column()]):
			d.resolve(place)
		case !d.integer[c.column()] || len(literals) == longestConflict:
			return
		case !slices.ContainsFunc(literals, func(l literal) bool { return l.end == c.end }):
			literals = append(literals, literal{c.end, c.value})
		}
	}
	d.increment *= activityGrowth
	for _, l := range literals {
		d.activity[l.end] += d.increment
	}
	if d.increment > hugeBound {
		for e := range d.activity {
			d.activity[e] /= d.increment
		}
		d.increment = 1
	}
	if len(literals) > 0 {
		d.learnt = append(d.learnt, literals)
		d.remember(literals)
	}
}

func (d *domain) remember(literals []literal) {
	if len(literals) == 1 {
		d.certain = append(d.certain, literals[0].opposite())
		return
	}
	d.known = append(d.known, conflict{slices.Clone(literals), d.work})
	d.watchConflict(len(d.known) - 1)
}

func (d *domain) watchConflict(k int) {
	for _, l := range d.known[k].literals[:2] {
		d.watching[l.end] = append(d.watching[l.end], int32(k))
	}
}

// forget keeps the conflicts that mattered last. The trail must be empty.
func (d *domain) forget() {
	slices.SortStableFunc(d.known, func(a, b conflict) int { return b.used - a.used })
	d.known = slices.Delete(d.known, mostConflicts/2, len(d.known))
	for e := range d.watching {
		d.watching[e] = d.watching[e][:0]
	}
	for k := range d.known {
		d.watchConflict(k)
	}
}

func (d *domain) propagateConflicts() {
	for ; d.watching != nil && d.heard < len(d.trail) && !d.empty; d.heard++ {
		e, kept := d.trail[d.heard].end, 0
		for i := 0; i < len(d.watching[e]); i++ { //nolint:intrange // a conflict that is learnt meanwhile joins the list
			if k := d.watching[e][i]; d.empty || d.visit(k, e) {
				d.watching[e][kept] = k
				kept++
			}
		}
		d.watching[e] = d.watching[e][:kept]
	}
	d.heard = len(d.trail)
}

// visit acts on a conflict one of whose watched ends has changed, and says whether it still watches that.
func (d *domain) visit(k int32, e end) bool {
	literals := d.known[k].literals
	if literals[0].end == e {
		literals[0], literals[1] = literals[1], literals[0]
	}
	if d.work += 20; !d.holds(literals[1]) || d.cannotHold(literals[0]) {
		return true
	}
	for i := 2; i < len(literals); i++ {
		if d.work += 2; !d.holds(literals[i]) {
			literals[1], literals[i] = literals[i], literals[1]
			d.watching[literals[1].end] = append(d.watching[literals[1].end], k)
			return false
		}
	}
	if d.known[k].used = d.work; !d.holds(literals[0]) {
		d.narrow(literals[0].opposite(), firstConflict-reason(k))
	} else if d.empty = true; d.mayLearn() {
		for _, l := range literals {
			d.mark(d.placeOf(l))
		}
		d.learn()
	}
	return true
}

// learnFromLP sums the LP's rows by their multipliers into one that the node violates (Witzig, Berthold and Heinz 2017).
func (s *search) learnFromLP(infeasible bool) {
	d, sum := s.domain, &s.proof
	if !infeasible && math.IsInf(d.sides[0].limit, 1) || !d.mayLearn() {
		return
	}
	sum.reset()
	q := inequality{s.proofRow.index[:0], s.proofRow.value[:0], 1, 0}
	if objective := d.sides[0]; !infeasible {
		for k, j := range objective.index {
			sum.add(j, objective.value[k])
		}
		q.limit = objective.limit
	}
	size, work := math.Abs(q.limit), 0
	for i, row := range s.lp.Problem().Rows {
		y, limit := s.lp.Dual(i), row.Lower
		if y < 0 {
			limit = row.Upper
		}
		if y == 0 || math.IsInf(limit, 0) {
			continue
		}
		q.limit, size, work = q.limit-y*limit, size+math.Abs(y*limit), work+3*len(row.Index)
		for k, j := range row.Index {
			sum.add(j, -y*row.Value[k])
		}
	}
	for _, j := range sum.index {
		if a := sum.at(j); a != 0 {
			q.index, q.value = append(q.index, j), append(q.value, a)
		}
	}
	s.proofRow, d.work, d.spent = q, d.work+work, d.spent+work
	q.limit += conflictMargin * size
	if e := d.extent(q); e.least()-q.limit > conflictMargin*e.size {
		d.explain(q, -1, len(d.trail))
		d.learn()
	}
}
