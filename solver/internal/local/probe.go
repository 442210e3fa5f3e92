package local

import (
	"math"
	"math/rand/v2"
	"slices"

	"kaplan/internal/expr"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/verify"
)

// probeWork, in evaluated nodes, is the budget of one call of probe.
const probeWork = 3e7

// standing orders points: first by how far they are from feasible, then by objective.
type standing struct{ excess, objective float64 }

func (a standing) beats(b standing) bool {
	return a.excess < b.excess || a.excess == b.excess && a.objective < b.objective
}

// probe improves points by trying moves, with no derivatives. It is for formulas with
// jumps, which Newton steps cannot see, and for whole numbers.
func probe(b *bounds.Bounds, r *reformulate.Reformulation, starts [][]float64) {
	random := rand.New(rand.NewPCG(1967, 1))
	if b.Incumbent() != nil {
		starts = append([][]float64{b.Incumbent()}, starts...)
	}
	starts = starts[:min(len(starts), 6)]
	trials := min(probeWork/r.Model.Graph.Len(), 5000*len(r.Model.Variables)) / len(starts)
	for _, start := range starts {
		x := r.RestoreWhole(start)
		best := standingOf(r, x, standing{objective: math.Inf(1)})
		for trial := 0; trial < trials && b.Context().Err() == nil; trial++ {
			moved := r.RestoreWhole(move(r, random, x))
			if now := standingOf(r, moved, best); !best.beats(now) {
				x, best = moved, now
			}
		}
		b.Offer(x)
	}
}

// move changes one variable, or shifts an amount between two, or swaps them, at a random scale.
func move(r *reformulate.Reformulation, random *rand.Rand, x []float64) []float64 {
	x = slices.Clone(x)
	j, k := random.IntN(len(x)), random.IntN(len(x))
	amount := max(r.Program.Sizes()[j], math.Abs(x[j])) * math.Exp2(2-24*math.Pow(random.Float64(), 3))
	if r.Model.Variables[j].Integer {
		amount = math.Ceil(amount / 4)
	}
	if random.IntN(2) == 0 {
		amount = -amount
	}
	box := r.Program.Space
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

func standingOf(r *reformulate.Reformulation, x []float64, toBeat standing) standing {
	at := verify.At(r.Model, x)
	st := standing{objective: r.Sign * at.Objective()}
	for i := range r.Model.Constraints {
		if c := &r.Model.Constraints[i]; !at.Holds(c) {
			st.excess -= at.Slack(c) / max(math.Abs(c.Limit), 1)
		}
	}
	if !expr.IsFinite(st.objective + st.excess) {
		return standing{math.Inf(1), math.Inf(1)}
	}
	if st.excess == 0 && st.objective < toBeat.objective {
		st.objective += at.Noise() // or the moves would chase it
	}
	return st
}
