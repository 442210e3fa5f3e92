package local

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"kaplan/internal/expr"
	"kaplan/model"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// Direct search needs only values, so it serves jumps, whole numbers and whatever the sheet alone can compute.

// standing orders points: first by how far they are from feasible, then by objective.
type standing struct{ excess, objective float64 }

var undefined = standing{math.Inf(1), math.Inf(1)}

func (a standing) beats(b standing) bool {
	return a.excess < b.excess || a.excess == b.excess && a.objective < b.objective
}

// walker moves one point about, computing only the formulas that each move reaches.
type walker struct {
	*expr.Point
	r           *reformulate.Reformulation
	bounds      *bounds.Bounds
	random      *rand.Rand
	constraints []model.Constraint // but for the all-different ones, which the moves keep
	groups      [][]int
	grouped     []bool
	moved       []change
	trials      int
}

type change struct {
	variable int
	was      float64
}

func newWalker(b *bounds.Bounds, r *reformulate.Reformulation, seed uint64) *walker {
	m := r.Model
	w := &walker{r: r, bounds: b, random: rand.New(rand.NewPCG(1967, seed)), grouped: make([]bool, len(m.Variables))}
	roots := []expr.Node{m.Objective}
	for _, c := range m.Constraints {
		if members := m.Graph.Members(c.Formula); members != nil && !slices.ContainsFunc(members, func(j int) bool { return w.grouped[j] }) {
			w.groups = append(w.groups, members)
			for _, j := range members {
				w.grouped[j] = true
			}
		} else {
			w.constraints, roots = append(w.constraints, c), append(roots, c.Formula)
		}
	}
	w.Point = m.Graph.At(r.RestoreWhole(r.Program.Inside(nil, 1)), roots)
	return w
}

// may says whether another trial is within the limits, which count from the walker's start.
func (w *walker) may(work float64, trials int) bool {
	return float64(w.Work) < work && w.trials < trials && (w.trials%16 != 0 || w.bounds.Context().Err() == nil)
}

// set keeps a variable whole and within its bounds. An all-different one may leave them, at a price.
func (w *walker) set(j int, v float64) {
	if box, own := w.r.Program.Space, &w.r.Model.Variables[j]; w.grouped[j] {
		v = math.Round(v)
	} else if v = min(max(v, box.Lower[j]), box.Upper[j]); own.Integer {
		v = min(max(math.Round(v), math.Ceil(own.Lower)), math.Floor(own.Upper))
	}
	if v != w.X[j] {
		w.moved = append(w.moved, change{j, w.X[j]})
		w.Set(j, v+0)
	}
}

// jump goes to x, or to the nearest order of each all-different group.
func (w *walker) jump(x []float64) standing {
	for j := range w.X {
		w.set(j, x[j])
	}
	for _, group := range w.groups {
		for rank, j := range slices.SortedStableFunc(slices.Values(group), func(j, k int) int { return cmp.Compare(x[j], x[k]) }) {
			w.set(j, float64(rank+1))
		}
	}
	defer w.stay()
	return w.rate()
}

// rate computes the point as it now is. stay or retreat follows.
func (w *walker) rate() standing {
	w.Update()
	w.trials, w.Work = w.trials+1, w.Work+trialWork+2*len(w.constraints)
	st := standing{objective: w.r.Sign * w.Values[w.r.Model.Objective]}
	for i := range w.constraints {
		c := &w.constraints[i]
		over := (w.Values[c.Formula] - c.Limit) / max(math.Abs(c.Limit), 1)
		if c.Relation == model.AtLeast || c.Relation == model.Equal && over < 0 {
			over = -over
		}
		if !(over <= verify.Feasibility/10) {
			st.excess += over
		}
	}
	for _, group := range w.groups {
		for _, j := range group {
			if v := &w.r.Model.Variables[j]; w.X[j] < v.Lower || w.X[j] > v.Upper {
				st.excess++
			}
		}
	}
	if !expr.IsFinite(st.objective + st.excess) {
		return undefined
	}
	return st
}

// withNoise charges a promising point for its rounding, or the moves would chase that.
func (w *walker) withNoise(st, toBeat standing) standing {
	if st.excess == 0 && st.objective < toBeat.objective {
		w.Work += 4 * w.r.Model.Graph.Len()
		st.objective += w.r.Model.Graph.Noise(w.Values)[w.r.Model.Objective]
	}
	return st
}

func (w *walker) stay() { w.moved = w.moved[:0] }

func (w *walker) retreat() {
	w.Undo()
	for _, c := range slices.Backward(w.moved) {
		w.X[c.variable] = c.was
	}
	w.stay()
}

// move changes one variable, or shifts an amount between two, or swaps them, at a random scale.
func (w *walker) move() {
	x, random := w.X, w.random
	j, k := random.IntN(len(x)), random.IntN(len(x))
	if w.grouped[j] {
		w.reorder(w.groups[slices.IndexFunc(w.groups, func(group []int) bool { return slices.Contains(group, j) })])
		return
	}
	box, amount := w.r.Program.Space, max(w.r.Program.Sizes()[j], math.Abs(x[j]))*math.Exp2(2-24*math.Pow(random.Float64(), 3))
	if w.r.Model.Variables[j].Integer {
		amount = math.Ceil(amount / 4)
	}
	if x[j] >= box.Upper[j] || x[j] > box.Lower[j] && random.IntN(2) == 0 {
		amount = -amount
	}
	amount = min(max(x[j]+amount, box.Lower[j]), box.Upper[j]) - x[j]
	switch kind, was := random.IntN(6), x[j]; {
	case w.grouped[k] || kind < 2:
		w.set(j, was+amount)
	case kind < 4 && w.r.Model.Variables[j].Integer || kind == 2:
		w.set(j, x[k])
		w.set(k, was)
	default:
		w.set(j, was+amount)
		w.set(k, x[k]-amount)
	}
}

// reorder swaps two of a group's numbers, moves a stretch of them, or reverses one. The decisions
// may hold the item at each place, or the place of each item, so either list may be the one changed.
func (w *walker) reorder(group []int) {
	list, inverse := make([]int, len(group)), w.random.IntN(3) == 0
	for k, j := range group {
		if inverse {
			list[int(w.X[j])-1] = k
		} else {
			list[k] = int(w.X[j]) - 1
		}
	}
	a, z := w.random.IntN(len(group)), w.random.IntN(len(group))
	switch part := list[min(a, z) : max(a, z)+1]; w.random.IntN(3) {
	case 0:
		list[a], list[z] = list[z], list[a]
	case 1:
		turn := []int{1, len(part) - 1, w.random.IntN(len(part))}[w.random.IntN(3)]
		copy(part, slices.Concat(part[turn:], part[:turn]))
	default:
		slices.Reverse(part)
	}
	for k, entry := range list {
		if inverse {
			k, entry = entry, k
		}
		w.set(group[k], float64(entry+1))
	}
}
