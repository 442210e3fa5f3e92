package branch

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"kaplan/lp"
)

// builder makes problems that are large enough for restarts, conflicts and two workers.
type builder struct {
	Problem
	random *rand.Rand
}

func (b *builder) between(low, high int) float64 { return float64(low + b.random.IntN(high-low+1)) }

func (b *builder) column(cost, upper float64, integer bool) int {
	b.LP.Cost, b.LP.Lower, b.LP.Upper, b.Integer = append(b.LP.Cost, cost), append(b.LP.Lower, 0), append(b.LP.Upper, upper), append(b.Integer, integer)
	return len(b.Integer) - 1
}

func (b *builder) row(lower, upper float64, index []int, value ...float64) {
	b.LP.Rows = append(b.LP.Rows, lp.Row{Index: index, Value: value, Lower: lower, Upper: upper})
}

// network has fixed charges on its links, gains on some, and towns that supply.
func (b *builder) network(towns, links int) {
	b.LP.Rows = make([]lp.Row, towns)
	for town := range towns {
		demand := b.between(-3, 12)
		b.LP.Rows[town] = lp.Row{Index: []int{b.column(60, inf, false)}, Value: []float64{1}, Lower: demand, Upper: max(demand, 0)}
	}
	b.LP.Rows[0].Lower = -100
	for range links {
		ends, flow := b.random.Perm(towns), b.column(b.between(0, 3), inf, false)
		for k, a := range []float64{-1, []float64{1, 1, 1, 0.5}[b.random.IntN(4)]} {
			row := &b.LP.Rows[ends[k]]
			row.Index, row.Value = append(row.Index, flow), append(row.Value, a)
		}
		b.row(-inf, 0, []int{flow, b.column(b.between(20, 90), 1, true)}, 1, -[]float64{8, 100}[b.random.IntN(2)])
	}
}

// packing has pairs and triples that exclude each other, and some columns that follow others.
func (b *builder) packing(items int) {
	for range items {
		b.column(-b.between(3, 9), 1, true)
	}
	for k := range 2 * items {
		switch some := b.random.Perm(items); k % 8 {
		case 0:
			b.row(-inf, 2, some[:4], 1, 1, 2, 1)
		case 1:
			b.row(0, 0, []int{some[0], some[1], b.column(1, 2, false)}, 1, 1, -1)
		case 2:
			b.row(1, 1, []int{some[0], b.column(b.between(-2, 2), 1, true)}, 1, 1)
		default:
			b.row(-inf, 1, some[:2], 1, 1)
		}
	}
}

// schedule orders jobs on one machine with big Ms, for the least weighted finish.
func (b *builder) schedule(jobs int) {
	var times []float64
	for job := range jobs {
		b.column(b.between(1, 5), inf, false)
		times, b.LP.Lower[job] = append(times, b.between(1, 9)), b.between(0, 12)
	}
	for j := range jobs {
		for k := range j {
			first := b.column(0, 1, true)
			b.row(times[j]-200, inf, []int{k, j, first}, 1, -1, -200)
			b.row(times[k], inf, []int{j, k, first}, 1, -1, 200)
		}
	}
}

// machines shares out batches of jobs for the earliest finish. All the machines but the first are alike.
func (b *builder) machines(machines, jobs int) {
	finish := b.column(1, inf, false)
	b.LP.Rows = make([]lp.Row, machines)
	for m := range machines {
		b.LP.Rows[m] = lp.Row{Index: []int{finish}, Value: []float64{-1}, Lower: -inf}
	}
	b.LP.Rows[0].Upper = -b.between(0, 1)
	for range jobs {
		time, count, places := 7*b.between(2, 6)+b.between(0, 1), b.between(1, 2), []int{}
		for m := range machines {
			places = append(places, b.column(0, count, true))
			row := &b.LP.Rows[m]
			row.Index, row.Value = append(row.Index, places[m]), append(row.Value, time)
		}
		b.row(count, count, places, slices.Repeat([]float64{1}, machines)...)
	}
}

// rounds covers each stop once or twice. Some rounds are alike, and a round that has an even stop mostly has the next.
func (b *builder) rounds(stops, rounds int) {
	b.LP.Rows = make([]lp.Row, stops)
	var visited []int
	for range rounds {
		if visited == nil || b.random.IntN(4) > 0 {
			visited = b.random.Perm(stops)[:1+b.random.IntN(3)]
		}
		j := b.column(b.between(2, 9)+float64(len(visited)), 1, true)
		for stop := range stops {
			if row := &b.LP.Rows[stop]; slices.Contains(visited, stop) && (stop%4 != 1 || j%8 == 0) || stop%4 == 1 && slices.Contains(visited, stop-1) {
				row.Index, row.Value = append(row.Index, j), append(row.Value, 1)
			}
		}
	}
	for stop := range b.LP.Rows {
		b.LP.Rows[stop].Lower, b.LP.Rows[stop].Upper = 1, b.between(1, 2)
	}
}

// options has knapsacks that a big M switches off, whose tightened coefficients are not quite whole.
func (b *builder) options(groups int) {
	var switches []int
	for range groups {
		first := len(b.Integer)
		index, value := []int{b.column(b.between(0, 9), 1, true)}, []float64{9999}
		for range 4 {
			index, value = append(index, b.column(b.between(0, 20), 1, true)), append(value, -5*b.between(2, 30))
		}
		b.row(-inf, 9999-b.between(20, 120), index, value...)
		b.row(-inf, 1, index[3:], 1, 1)
		switches = append(switches, first)
	}
	for range 3 {
		weights := make([]float64, groups)
		for k := range weights {
			weights[k] = b.between(1, 30)
		}
		b.row(7*float64(groups), inf, switches, weights...)
	}
}

// ring is shifts that start on each day and cover the same days after it, so turning a plan by a day gives another.
func (b *builder) ring(days int) {
	for range 2 {
		cost, most := b.between(5, 9), b.between(1, 2)
		for range days {
			b.column(cost, most, true)
		}
	}
	for range 2 {
		offsets, need := b.random.Perm(2 * days)[:6], b.between(5, 11)
		weights := []float64{b.between(2, 7), b.between(2, 7), b.between(2, 7), b.between(2, 7), b.between(2, 7), b.between(2, 7)}
		for day := range days {
			var shifts []int
			for _, k := range offsets {
				shifts = append(shifts, k/days*days+(k+day)%days)
			}
			b.row(need, inf, shifts, weights...)
		}
	}
}

// plainTree is branch and bound with nothing added.
func plainTree(t *testing.T, s *lp.Solver, integer []bool, best float64) float64 {
	t.Helper()
	solution := s.Solve(t.Context())
	if solution.Status != lp.Optimal || solution.Objective >= best-1e-7 {
		return best
	}
	for j, x := range solution.X {
		if lower, upper := s.Problem().Lower[j], s.Problem().Upper[j]; integer[j] && distanceToWhole(x) > 1e-9 {
			s.SetBounds(j, math.Ceil(x), upper)
			best = plainTree(t, s, integer, best)
			s.SetBounds(j, lower, math.Floor(x))
			best = plainTree(t, s, integer, best)
			s.SetBounds(j, lower, upper)
			return best
		}
	}
	return solution.Objective
}

func TestFamiliesAgreeWithAPlainTree(t *testing.T) {
	for seed := range *cases / 5 {
		b := &builder{random: rand.New(rand.NewPCG(uint64(seed), 15))}
		[]func(){func() { b.network(9, 22) }, func() { b.packing(36) }, func() { b.schedule(6) },
			func() { b.machines(4, 4) }, func() { b.rounds(12, 50) }, func() { b.options(5) }, func() { b.ring(9) }}[seed%7]()
		expectOptimum(t, seed, b.Problem, plainTree(t, lp.New(b.LP), b.Integer, inf))
	}
}

func TestTwoWorkersGiveTheSameResultOnEveryRun(t *testing.T) {
	b := &builder{random: rand.New(rand.NewPCG(1, 15))}
	b.schedule(10)
	first := Solve(t.Context(), b.Problem, Options{})
	if again := Solve(t.Context(), b.Problem, Options{}); first.Status != lp.Optimal || first.Nodes < 200 || !reflect.DeepEqual(first, again) {
		t.Errorf("two runs gave %+v and %+v", first, again)
	}
}
