package local

import (
	"math"
	"slices"

	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/reformulate"
)

// The budgets of the direct searches, in the work of expr.Point.
const (
	probeWork, annealWork, evolveWork = 1e8, 3e8, 3e8
	trialWork                         = 40
)

// probe takes every move that does no harm, from each of a few starts.
func probe(b *bounds.Bounds, r *reformulate.Reformulation, starts [][]float64) {
	if b.Incumbent() != nil {
		starts = append([][]float64{b.Incumbent()}, starts...)
	}
	starts = starts[:min(len(starts), 6)]
	w := newWalker(b, r, 1)
	for k, start := range starts {
		best := w.withNoise(w.jump(start), undefined)
		for w.may(probeWork*float64(k+1)/float64(len(starts)), 5000*len(w.X)*(k+1)/len(starts)) {
			w.move()
			if now := w.withNoise(w.rate(), best); best.beats(now) {
				w.retreat()
			} else {
				w.stay()
				best = now
			}
		}
		b.Offer(w.X)
	}
}

// anneal takes a worse point less and less often (Kirkpatrick, Gelatt and Vecchi 1983). Breaking a
// constraint has a price, which rises while the point is infeasible and falls while it is not.
func anneal(b *bounds.Bounds, r *reformulate.Reformulation, start []float64) {
	const rounds, coolest, priceStep = 4, 2e-3, 1.002
	w := newWalker(b, r, 2)
	trials, heat := min(400*len(w.X)*len(w.X), 10_000*len(w.X))+2000, 0.0
	for round := 0; round < rounds && b.IsOpen(); round++ {
		w.trials, w.Work = 0, 0
		now := w.jump(start)
		best := now
		if heat == 0 {
			heat = w.typicalLoss(now)
		}
		for price := 10 * heat; w.may(annealWork/rounds, trials); {
			progress := max(float64(w.trials)/float64(trials), float64(w.Work)/(annealWork/rounds))
			w.move()
			next := w.rate()
			if loss := next.objective - now.objective + price*(next.excess-now.excess); loss > heat*math.Pow(coolest, progress)*w.random.ExpFloat64() {
				w.retreat()
			} else {
				w.stay()
				now = next
			}
			if now.excess > 0 {
				price = min(price*priceStep, 1e6*heat)
			} else {
				price = max(price/priceStep, heat)
			}
			if now.beats(best) {
				best, start = now, slices.Clone(w.X)
			}
		}
		b.Offer(start)
		b.Record("local", 0, nil)
	}
}

// typicalLoss is the median change that a move makes to the objective.
func (w *walker) typicalLoss(from standing) float64 {
	changes := []float64{}
	for range 50 {
		w.move()
		next := w.rate()
		if w.stay(); next != undefined && from != undefined && next.objective != from.objective {
			changes = append(changes, math.Abs(next.objective-from.objective))
		}
		from = next
	}
	if slices.Sort(changes); len(changes) == 0 {
		return 1
	}
	return changes[len(changes)/2]
}

// evolve moves each member of a population by the differences between others (Storn and Price 1997),
// which suits the ridges and plateaus that tests on continuous decisions make.
func evolve(b *bounds.Bounds, r *reformulate.Reformulation) {
	const mostVariables, generations = 40, 400
	n := len(r.Model.Variables)
	if n > mostVariables || b.Incumbent() == nil {
		return
	}
	w, size := newWalker(b, r, 3), min(10+6*n, 60)
	members, standings := make([][]float64, size), make([]standing, size)
	for i := range members {
		x := slices.Clone(b.Incumbent())
		for j := 0; i > 0 && j < n; j++ {
			x[j] = r.Program.Sample(w.random, j, x[j], i)
		}
		standings[i], members[i] = w.withNoise(w.jump(x), undefined), slices.Clone(w.X)
	}
	best, trial := 0, make([]float64, n)
	for i := 0; w.may(evolveWork, generations*size); i = (i + 1) % size {
		base, from, to := members[w.random.IntN(size)], members[w.random.IntN(size)], members[w.random.IntN(size)]
		reach, crossing, changed := 0.3+0.6*w.random.Float64(), []float64{0.2, 0.9}[w.random.IntN(2)], w.random.IntN(n)
		for j := range trial {
			if trial[j] = members[i][j]; j == changed || w.random.Float64() < crossing {
				trial[j] = base[j] + reach*(to[j]-from[j])
			}
		}
		if now := w.withNoise(w.jump(trial), standings[best]); !standings[i].beats(now) {
			standings[i] = now
			if copy(members[i], w.X); now.beats(standings[best]) {
				best = i
			}
		}
	}
	b.Offer(members[best])
}
