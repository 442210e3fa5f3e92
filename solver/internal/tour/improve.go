package tour

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// improver shortens a tour by exchanging two stretches, or reversing one where the direction does not
// matter, and kicks it out of each local optimum (Martin, Otto and Felten 1991).
type improver struct {
	cost         [][]float64
	near         [][]int
	symmetric    bool
	order, place []int
	waiting      []int // the cities from which a move may have become good
	least        float64
}

func isSymmetric(cost [][]float64) bool {
	for a := range cost {
		for b := range a {
			if cost[a][b] != cost[b][a] {
				return false
			}
		}
	}
	return true
}

func newImprover(cost [][]float64) *improver {
	im, longest := &improver{symmetric: isSymmetric(cost), place: make([]int, len(cost))}, 0.0
	for city, row := range cost {
		im.order = append(im.order, city)
		for _, c := range row {
			if !math.IsInf(c, 1) {
				longest = max(longest, math.Abs(c))
			}
		}
	}
	for city, row := range cost {
		own := slices.Clone(row)
		for k := range own {
			own[k] = min(own[k], 2*float64(len(cost))*longest+1) // a missing leg costs more than any tour
		}
		others := slices.DeleteFunc(slices.Clone(im.order), func(other int) bool { return other == city })
		slices.SortStableFunc(others, func(a, b int) int { return cmp.Compare(own[a], own[b]) })
		im.cost, im.near = append(im.cost, own), append(im.near, others[:min(len(others), nearest)])
	}
	im.least = leastGain * longest * float64(len(cost))
	return im
}

func length(cost [][]float64, order []int) (total float64) {
	for k, city := range order {
		total += cost[city][order[(k+1)%len(order)]]
	}
	return total
}

// shortTour gives a good order of the cities.
func shortTour(ctx context.Context, cost [][]float64) []int {
	im, n, random := newImprover(cost), len(cost), rand.New(rand.NewPCG(1967, 3))
	im.set(im.order)
	im.waiting = slices.Clone(im.order)
	im.descend()
	best, shortest := slices.Clone(im.order), length(im.cost, im.order)
	for kick := 0; kick < kicksPerCity*n && ctx.Err() == nil; kick++ {
		// Two exchanges that overlap, as one move could take back either alone.
		reach, city := min(n/3, 30), random.IntN(n)
		for range 2 {
			first := 1 + random.IntN(reach)
			im.exchange(city, first, first+1+random.IntN(reach))
			city = im.after(city, 1+random.IntN(first))
		}
		if im.descend(); length(im.cost, im.order) <= shortest {
			shortest = length(im.cost, im.order)
			copy(best, im.order)
		} else {
			im.set(best)
		}
	}
	return best
}

func (im *improver) set(order []int) {
	copy(im.order, order)
	for k, city := range im.order {
		im.place[city] = k
	}
}

// after gives the city so many stops on, and distance the number of stops to one.
func (im *improver) after(city, stops int) int { return im.order[(im.place[city]+stops)%len(im.order)] }

func (im *improver) distance(from, to int) int {
	return (im.place[to] - im.place[from] + len(im.order)) % len(im.order)
}

// rearrange changes the stretch of so many stops that follows a city.
func (im *improver) rearrange(city, stops int, change func(stretch []int)) {
	stretch := make([]int, stops)
	for k := range stretch {
		stretch[k] = im.after(city, k+1)
	}
	im.waiting = append(im.waiting, city, stretch[0], stretch[stops-1], im.after(city, stops+1))
	change(stretch)
	im.waiting = append(im.waiting, stretch[0], stretch[stops-1])
	for k, moved := range stretch {
		at := (im.place[city] + k + 1) % len(im.order)
		im.order[at], im.place[moved] = moved, at
	}
}

// exchange moves the first stops after a city behind the others, up to the last.
func (im *improver) exchange(city, first, last int) {
	im.rearrange(city, last, func(stretch []int) { copy(stretch, slices.Concat(stretch[first:], stretch[:first])) })
}

func (im *improver) descend() {
	for len(im.waiting) > 0 {
		city := im.waiting[len(im.waiting)-1]
		im.waiting = im.waiting[:len(im.waiting)-1]
		im.moveFrom(city)
	}
}

func (im *improver) moveFrom(a int) {
	d, back := im.cost, len(im.order)-1
	next, previous := im.after(a, 1), im.after(a, back)
	for _, b := range im.near[a] {
		if before := im.after(b, back); im.symmetric && d[previous][a]+d[before][b]-d[a][b]-d[previous][before] > im.least {
			im.rearrange(previous, im.distance(a, b), slices.Reverse)
			return
		}
		gain := d[a][next] - d[a][b]
		if gain <= im.least {
			continue
		}
		if beyond := im.after(b, 1); im.symmetric && gain+d[b][beyond]-d[next][beyond] > im.least {
			im.rearrange(a, im.distance(a, b), slices.Reverse)
			return
		}
		before := im.after(b, back)
		for _, c := range im.near[before] {
			end := im.after(c, back)
			if im.distance(a, end) >= im.distance(a, b) && gain+d[before][b]-d[before][c]+d[end][c]-d[end][next] > im.least {
				im.exchange(a, im.distance(a, before), im.distance(a, end))
				return
			}
		}
	}
}
