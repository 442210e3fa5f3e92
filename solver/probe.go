package solver

import (
	"math"
	"math/rand/v2"
	"slices"

	"kaplan/internal/expr"
)

// probeWork, in evaluated nodes, is the budget of one call of probe.
const probeWork = 3e7

// standing orders points: first by how far they are from feasible, then by objective.
type standing struct{ excess, objective float64 }

func (a standing) beats(b standing) bool {
	return a.excess < b.excess || a.excess == b.excess && a.objective < b.objective
}

// probe improves points by trying moves, with no derivatives. It is for formulas with
// jumps, which Newton steps cannot see, and for whole numbers if those are asked for.
func (f *formulation) probe(s *search, starts [][]float64, whole bool) {
	random := rand.New(rand.NewPCG(1967, 1))
	if s.point != nil {
		starts = append([][]float64{s.point}, starts...)
	}
	starts = starts[:min(len(starts), 6)]
	trials := min(probeWork/f.model.Graph.Len(), 5000*len(f.model.Variables)) / len(starts)
	for _, start := range starts {
		x := f.settle(start, whole)
		best := f.standingOf(x)
		for trial := 0; trial < trials && s.ctx.Err() == nil; trial++ {
			moved := f.settle(f.move(random, x, whole), whole)
			if now := f.standingOf(moved); !best.beats(now) {
				x, best = moved, now
			}
		}
		s.offer(x)
	}
}

// move changes one variable, or shifts an amount between two, or swaps them, at a random scale.
func (f *formulation) move(random *rand.Rand, x []float64, whole bool) []float64 {
	x = slices.Clone(x)
	j, k := random.IntN(len(x)), random.IntN(len(x))
	amount := max(f.program.Sizes()[j], math.Abs(x[j])) * math.Exp2(2-24*math.Pow(random.Float64(), 3))
	if whole && f.model.Variables[j].Integer {
		amount = math.Ceil(amount / 4)
	}
	if random.IntN(2) == 0 {
		amount = -amount
	}
	box := f.program.Space
	amount = min(max(x[j]+amount, box.Lower[j]), box.Upper[j]) - x[j]
	switch random.IntN(5) {
	case 0:
		x[j], x[k] = x[k], x[j]
	case 1, 2:
		x[j] += amount
		x[k] -= amount
	default:
		x[j] += amount
	}
	return x
}

// settle puts a point within the bounds, and rounds its integers if asked.
func (f *formulation) settle(x []float64, whole bool) []float64 {
	x = f.clip(x)
	for j, v := range f.model.Variables {
		if whole && v.Integer {
			x[j] = min(max(math.Round(x[j]), math.Ceil(v.Lower)), math.Floor(v.Upper)) + 0
		}
	}
	return x
}

func (f *formulation) standingOf(x []float64) standing {
	r := read(f.model, x)
	st := standing{objective: f.sign * r.objective()}
	for i := range f.model.Constraints {
		if c := &f.model.Constraints[i]; !r.holds(c) {
			st.excess -= r.slack(c) / max(math.Abs(c.Limit), 1)
		}
	}
	if !expr.IsFinite(st.objective + st.excess) {
		return standing{math.Inf(1), math.Inf(1)}
	}
	return st
}
