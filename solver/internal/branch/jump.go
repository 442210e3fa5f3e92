package branch

import (
	"math"
	"slices"

	"kaplan/lp"
)

// Feasibility jump (Luteberget and Sartor 2023) needs no LP. It moves one column at a time to where a violated
// row just holds, and gives the rows that stay violated more weight.

const jumpCandidates = 25

type jumper struct {
	*search
	domain          *domain
	point, activity []float64
	weight, unit    []float64 // by row
	violated, place []int     // the rows that are, and where each stands among them, from 1
	moved           []int     // by column: the step of its last move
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

// jumpWhileItPays improves on the incumbent, with a share of some work that halves after each failure.
func (s *search) jumpWhileItPays(work int) {
	h := &s.heuristics
	if work /= 3; !s.isStuck() || !h.hasJumped {
		work >>= min(h.failedJumps, 6)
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
		h.failedJumps, h.hasJumped = 0, true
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
	j := jumper{search: s, domain: d, point: start, moved: make([]int, len(s.x)), place: make([]int, len(d.rows)), step: 10}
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
		return over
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

func (j *jumper) takeStep() {
	d, i := j.domain, j.violated[j.random.IntN(len(j.violated))]
	row := &d.rows[i]
	needed := min(max(j.activity[i], row.Lower), row.Upper) - j.activity[i]
	best, bestMove, bestGain := -1, 0.0, math.Inf(-1)
	for tries, k := 0, j.random.IntN(len(row.Index)); tries < len(row.Index) && (tries < jumpCandidates || best < 0); tries++ {
		if k++; k == len(row.Index) {
			k = 0
		}
		column, move := row.Index[k], needed/row.Value[k]
		if j.spent += 4; move < 0 && j.point[column] <= d.lower[column] || move > 0 && j.point[column] >= d.upper[column] {
			continue
		}
		if d.integer[column] {
			move = math.Copysign(math.Ceil(math.Abs(move)-wholeTolerance), move)
		}
		if move = min(max(move, d.lower[column]-j.point[column]), d.upper[column]-j.point[column]); move == 0 || j.step-j.moved[column] < 3 {
			continue
		}
		gain := -leastGain * math.Atan(move*j.LP.Cost[column])
		for _, e := range d.columns[column] {
			gain += j.weight[e.row] * (j.violation(e.row, j.activity[e.row]) - j.violation(e.row, j.activity[e.row]+e.value*move))
		}
		if j.spent += 20 + 8*len(d.columns[column]); gain > bestGain {
			best, bestMove, bestGain = column, move, gain
		}
	}
	if j.spent += 50; bestGain <= 0 {
		j.weight[i] += j.unit[i]
		return
	}
	j.point[best], j.moved[best] = j.point[best]+bestMove, j.step
	for _, e := range d.columns[best] {
		j.activity[e.row] += e.value * bestMove
		j.classify(e.row)
	}
}
