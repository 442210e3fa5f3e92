package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Feasibility jump (Luteberget and Sartor 2023) needs no LP. It moves one column at a time to where a violated
// row just holds, and gives the rows that stay violated more weight.

const (
	jumpCandidates, restingSteps = 25, 3
	// Any violation counts as so many of its row's typical entries more. It then gathers in one row, and does not spread.
	violationCharge = 2
)

type jumper struct {
	*search
	domain          *domain
	point, activity []float64
	weight, unit    []float64 // by row
	violated, place []int     // the rows that are, and where each stands among them, from 1
	moved           []int     // by column: the step of its last move
	equation        []int     // by column, as onlyEquations gives
	step            int
}

// jump looks for a first point until the search's work runs out.
func (s *search) jump() { s.jumpFrom(s.domain, make([]float64, len(s.x)), math.MaxInt) }

// jumpFromRounding mends the LP's point, rounded.
func (s *search) jumpFromRounding() {
	start := slices.Clone(s.x)
	for j, integer := range s.Integer {
		if integer {
			start[j] = math.Round(start[j])
		}
	}
	s.jumpFrom(s.domain, start, s.work()+100*s.domain.nonzeros)
}

// jumpWhileItPays improves on the incumbent, with a share of some work that halves after each failure. A stuck
// tree gives it all, as a point is what that lacks.
func (s *search) jumpWhileItPays(work int) {
	h := &s.heuristics
	if !s.isStuck() {
		work = work / 3 >> min(h.failedJumps, 6)
	}
	if s.best == nil || s.Curves != nil || len(s.domain.sides[0].index) == 0 || work < 100*s.domain.nonzeros {
		return
	}
	first := s.upper
	for before, until := math.Inf(1), s.work()+work; s.upper < before && s.work() < until && s.root.bound < s.cutoff(); {
		before = s.upper
		s.jumpPastIncumbent(until)
	}
	if h.failedJumps++; s.upper < first {
		h.failedJumps = 0
	}
}

// jumpPastIncumbent starts from the best point, with a row that asks for a better one.
func (s *search) jumpPastIncumbent(until int) {
	objective, start := s.domain.sides[0], make([]float64, len(s.x))
	for j, given := range s.origin {
		start[j] = s.best[given]
	}
	d := newDomain(s.stage.within(s.domain.global, []lp.Row{{Index: objective.index, Value: objective.value, Lower: math.Inf(-1), Upper: s.cutoff() - s.offset}}))
	s.spent += d.work
	s.jumpFrom(d, start, until)
}

func (s *search) jumpFrom(d *domain, start []float64, until int) {
	j := jumper{search: s, domain: d, point: start, moved: make([]int, len(s.x)), place: make([]int, len(d.rows)), step: 10, equation: onlyEquations(d)}
	for k, x := range start {
		j.point[k] = min(max(x, d.lower[k]), d.upper[k])
	}
	for i, row := range d.rows {
		unit := math.Sqrt(float64(len(row.Index))) / norm(row)
		j.activity, j.weight, j.unit = append(j.activity, row.Activity(j.point)), append(j.weight, unit), append(j.unit, unit)
		j.classify(i)
	}
	for ; len(j.violated) > 0; j.step++ {
		if j.step%16 == 0 && (s.halted() || s.work() > until) {
			return
		}
		j.takeStep()
	}
	s.offer(j.point)
}

func (j *jumper) violation(i int, activity float64) float64 {
	row := &j.domain.rows[i]
	if over := max(activity-row.Upper, row.Lower-activity); over*j.unit[i] > rowTolerance {
		return over + violationCharge/j.unit[i]
	}
	return 0
}

func (j *jumper) classify(i int) {
	switch violated := j.violation(i, j.activity[i]) > 0; {
	case violated && j.place[i] == 0:
		j.violated = append(j.violated, i)
		j.place[i] = len(j.violated)
	case !violated && j.place[i] > 0:
		last := j.violated[len(j.violated)-1]
		j.violated[j.place[i]-1], j.place[last] = last, j.place[i]
		j.violated, j.place[i] = j.violated[:len(j.violated)-1], 0
	}
}

// move is a change of one column, and how much weighted violation it removes.
type move struct {
	column       int
	change, gain float64
}

var noMove = move{column: -1, gain: math.Inf(-1)}

func (j *jumper) takeStep() {
	i := j.violated[j.random.IntN(len(j.violated))]
	first, second := j.bestMove(i, true)
	if j.spent += 50; first.gain <= 0 {
		if j.weight[i] += j.unit[i]; second.column < 0 { // a pair moves even at a loss, which passes the violation on
			return
		}
	}
	for _, m := range [...]move{first, second} {
		if m.column >= 0 {
			j.shift(m.column, m.change)
			j.moved[m.column] = j.step
			for _, e := range j.domain.columns[m.column] {
				j.classify(e.row)
			}
		}
	}
}

func (j *jumper) shift(column int, change float64) {
	j.point[column] += change
	for _, e := range j.domain.columns[column] {
		j.activity[e.row] += e.value * change
	}
}

// bestMove tries some columns of a row. A move that would break its column's only equation may be paired with one
// that mends it, as when a load goes from one truck to another. The first's gain is then that of both.
func (j *jumper) bestMove(i int, paired bool) (best, partner move) {
	d, row := j.domain, &j.domain.rows[i]
	needed := min(max(j.activity[i], row.Lower), row.Upper) - j.activity[i]
	best, partner = noMove, noMove
	for tries, k := 0, j.random.IntN(len(row.Index)); tries < len(row.Index) && (tries < jumpCandidates || best.column < 0); tries++ {
		if k++; k == len(row.Index) {
			k = 0
		}
		column, change := row.Index[k], needed/row.Value[k]
		if j.spent += 4; change < 0 && j.point[column] <= d.lower[column] || change > 0 && j.point[column] >= d.upper[column] {
			continue
		}
		if d.integer[column] {
			change = math.Copysign(math.Ceil(math.Abs(change)-wholeTolerance), change)
		}
		if change = min(max(change, d.lower[column]-j.point[column]), d.upper[column]-j.point[column]); change == 0 || j.step-j.moved[column] < restingSteps {
			continue
		}
		first, second := move{column, change, j.gain(column, change)}, noMove
		if equation := j.equation[column]; paired && equation >= 0 && j.place[equation] == 0 {
			moved := j.moved[column]
			j.moved[column] = j.step
			j.shift(column, change)
			second, _ = j.bestMove(equation, false)
			j.shift(column, -change)
			j.moved[column], first.gain = moved, first.gain+second.gain
		}
		if first.gain > best.gain {
			best, partner = first, second
		}
	}
	return best, partner
}

func (j *jumper) gain(column int, change float64) float64 {
	gain := -leastGain * math.Atan(change*j.LP.Cost[column])
	for _, e := range j.domain.columns[column] {
		gain += j.weight[e.row] * (j.violation(e.row, j.activity[e.row]) - j.violation(e.row, j.activity[e.row]+e.value*change))
	}
	j.spent += 20 + 8*len(j.domain.columns[column])
	return gain
}

// onlyEquations gives for each integer column the one equation that holds it, or a negative number.
func onlyEquations(d *domain) []int {
	const none, several = -1, -2
	only := slices.Repeat([]int{none}, len(d.integer))
	for i, row := range d.rows {
		for k := 0; row.Lower == row.Upper && k < len(row.Index); k++ {
			if j := row.Index[k]; only[j] == none && d.integer[j] {
				only[j] = i
			} else {
				only[j] = several
			}
		}
	}
	return only
}
