package main

import (
	"math"
	"math/rand/v2"

	"kaplan/lp"
	"kaplan/solver/internal/branch"
)

var inf = math.Inf(1)

// builder assembles a seeded model.
type builder struct {
	branch.Problem
	random *rand.Rand
}

var families = []struct {
	name  string
	build func(*builder)
}{
	{"knapsack", knapsack}, {"covering", covering}, {"assignment", assignment}, {"facilities", facilities},
	{"lot-sizing", lotSizing}, {"rota", rota}, {"tour", tour}, {"job-shop", jobShop}, {"packing", packing},
}

func (b *builder) between(low, high int) float64 { return float64(low + b.random.IntN(high-low+1)) }

func (b *builder) column(cost, upper float64, integer bool) int {
	b.LP.Cost, b.LP.Lower, b.LP.Upper = append(b.LP.Cost, cost), append(b.LP.Lower, 0), append(b.LP.Upper, upper)
	b.Integer = append(b.Integer, integer)
	return len(b.Integer) - 1
}

// rows adds empty rows and returns the index of the first.
func (b *builder) rows(count int, lower, upper float64) int {
	for range count {
		b.LP.Rows = append(b.LP.Rows, lp.Row{Lower: lower, Upper: upper})
	}
	return len(b.LP.Rows) - count
}

func (b *builder) set(i, j int, value float64) {
	row := &b.LP.Rows[i]
	row.Index, row.Value = append(row.Index, j), append(row.Value, value)
}

func (b *builder) row(lower, upper float64, index []int, value ...float64) {
	b.LP.Rows = append(b.LP.Rows, lp.Row{Index: index, Value: value, Lower: lower, Upper: upper})
}

// knapsack chooses among 50 projects under 5 budgets.
func knapsack(b *builder) {
	b.rows(5, -inf, 50*250)
	for range 50 {
		j := b.column(-b.between(1, 500), 1, true)
		for i := range 5 {
			weight := b.between(1, 1000)
			b.set(i, j, weight)
			b.LP.Cost[j] -= math.Round(weight / 5)
		}
	}
}

// covering covers 300 needs with the cheapest of 600 sets.
func covering(b *builder) {
	b.rows(300, 1, inf)
	for range 600 {
		j := b.column(b.between(1, 100), 1, true)
		for _, i := range b.random.Perm(300)[:15] {
			b.set(i, j, 1)
		}
	}
}

// assignment gives 60 jobs to 8 machines of limited capacity.
func assignment(b *builder) {
	jobs, machines := b.rows(60, 1, 1), b.rows(8, -inf, 90)
	for job := range 60 {
		for machine := range 8 {
			j := b.column(b.between(10, 50), 1, true)
			b.set(jobs+job, j, 1)
			b.set(machines+machine, j, b.between(5, 25))
		}
	}
}

// facilities opens some of 25 depots to supply 60 customers.
func facilities(b *builder) {
	var places [60]complex128
	for i := range places {
		demand := b.between(5, 35)
		b.rows(1, demand, demand)
		places[i] = complex(b.between(0, 100), b.between(0, 100))
	}
	for range 25 {
		capacity, at := b.rows(1, -inf, 0), complex(b.between(0, 100), b.between(0, 100))
		b.set(capacity, b.column(b.between(600, 1200), 1, true), -b.between(80, 240))
		for i, place := range places {
			j := b.column(distance(at, place)/5, inf, false)
			b.set(i, j, 1)
			b.set(capacity, j, 1)
		}
	}
}

func distance(a, b complex128) float64 { return math.Round(math.Hypot(real(a-b), imag(a-b))) }

// lotSizing plans 6 products over 12 periods, with set-ups written with a big M.
func lotSizing(b *builder) {
	capacity := b.rows(12, -inf, 520)
	for range 6 {
		stock, setUp := b.column(0, 0, false), b.between(200, 600)
		for period := range 12 {
			made, left, demand := b.column(0, inf, false), b.column(b.between(1, 3), inf, false), b.between(20, 100)
			b.row(demand, demand, []int{stock, made, left}, 1, 1, -1)
			b.row(-inf, 0, []int{made, b.column(setUp, 1, true)}, 1, -1e5)
			b.set(capacity+period, made, 1)
			stock = left
		}
	}
}

// rota staffs the 168 hours of a week with shifts that have a break.
func rota(b *builder) {
	for range 168 {
		b.rows(1, b.between(5, 25), inf)
	}
	for start := range 168 {
		for _, length := range []int{5, 7, 9} {
			j := b.column(float64(10*length)+b.between(0, 9), inf, true)
			for hour := range length {
				if hour != length/2 {
					b.set((start+hour)%168, j, 1)
				}
			}
		}
	}
}

// tour visits 18 towns, with each town's place in the order as a column.
func tour(b *builder) {
	const towns = 18
	var places [towns]complex128
	for town := range places {
		places[town] = complex(b.between(0, 100), b.between(0, 100))
		b.column(0, towns-1, false)
	}
	leave, arrive := b.rows(towns, 1, 1), b.rows(towns, 1, 1)
	for from := range towns {
		for to := range towns {
			if from == to {
				continue
			}
			j := b.column(distance(places[from], places[to]), 1, true)
			b.set(leave+from, j, 1)
			b.set(arrive+to, j, 1)
			if from > 0 && to > 0 {
				b.row(-inf, towns-1, []int{from, to, j}, 1, -1, towns)
			}
		}
	}
}

// jobShop orders 7 jobs on 5 machines to finish soonest.
func jobShop(b *builder) {
	const horizon = 1000
	type task struct {
		start  int
		length float64
	}
	var queues [5][]task
	end := b.column(1, horizon, false)
	for range 7 {
		next := end
		for _, machine := range b.random.Perm(len(queues)) {
			t := task{b.column(0, horizon, false), b.between(1, 20)}
			b.row(t.length, inf, []int{next, t.start}, 1, -1)
			for _, other := range queues[machine] {
				first := b.column(0, 1, true)
				b.row(t.length-horizon, inf, []int{other.start, t.start, first}, 1, -1, -horizon)
				b.row(other.length, inf, []int{t.start, other.start, first}, 1, -1, horizon)
			}
			queues[machine], next = append(queues[machine], t), t.start
		}
	}
}

// packing puts 24 items in as few of 12 bins as it can.
func packing(b *builder) {
	bins := b.rows(12, -inf, 0)
	for bin := range 12 {
		b.set(bins+bin, b.column(1, 1, true), -100)
	}
	for range 24 {
		item, size := b.rows(1, 1, 1), b.between(15, 55)
		for bin := range 12 {
			j := b.column(0, 1, true)
			b.set(item, j, 1)
			b.set(bins+bin, j, size)
		}
	}
}
