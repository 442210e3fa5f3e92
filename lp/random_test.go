package lp_test

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"

	"kaplan/lp"
)

var (
	cases = flag.Int("cases", 700, "seeds for each property test")
	inf   = math.Inf(1)
)

// generator makes problems from small whole numbers, so that ties, degeneracy
// and dependent rows are common. Most rows hold at a hidden point.
type generator struct {
	*rand.Rand
	point []float64
}

func newGenerator(seed, largest int) generator {
	g := generator{Rand: rand.New(rand.NewPCG(uint64(seed), 7))}
	for range 1 + g.IntN(largest) {
		g.point = append(g.point, g.small())
	}
	return g
}

func (g generator) small() float64 { return float64(g.IntN(9) - 4) }

func (g generator) around(value float64) (lower, upper float64) {
	lower, upper = value-float64(g.IntN(3)), value+float64(g.IntN(3))
	switch g.IntN(8) {
	case 0:
		return -inf, inf
	case 1, 2:
		return lower, inf
	case 3, 4:
		return -inf, upper
	case 5:
		return value, value
	}
	return lower, upper
}

func (g generator) row() lp.Row {
	var row lp.Row
	for _, j := range g.Perm(len(g.point))[:g.IntN(min(len(g.point), 6)+1)] {
		row.Index, row.Value = append(row.Index, j), append(row.Value, g.small())
	}
	value := row.Activity(g.point)
	if g.IntN(2*len(g.point)+10) == 0 {
		value += 3 * g.small()
	}
	row.Lower, row.Upper = g.around(value)
	return row
}

func (g generator) costs() []float64 {
	costs := make([]float64, len(g.point))
	for j := range costs {
		costs[j] = g.small()
	}
	return costs
}

func (g generator) problem() lp.Problem {
	p := lp.Problem{Cost: g.costs()}
	for _, x := range g.point {
		lower, upper := g.around(x)
		p.Lower, p.Upper = append(p.Lower, lower), append(p.Upper, upper)
	}
	for range g.IntN(2*len(g.point) + 1) {
		p.Rows = append(p.Rows, g.row())
	}
	return p
}

// inOtherUnits rescales p's columns, rows and objective, and returns the factor
// by which the optimum changes.
func (g generator) inOtherUnits(p lp.Problem) (q lp.Problem, factor float64) {
	power := func(most int) float64 { return math.Pow(10, float64(g.IntN(2*most+1)-most)) }
	factor, common := power(12), power(6)
	var units []float64
	for j, c := range p.Cost {
		unit := common * power(3)
		units, q.Cost = append(units, unit), append(q.Cost, c*unit*factor)
		q.Lower, q.Upper = append(q.Lower, p.Lower[j]/unit), append(q.Upper, p.Upper[j]/unit)
	}
	for _, row := range p.Rows {
		unit := power(6)
		row.Value, row.Lower, row.Upper = slices.Clone(row.Value), row.Lower*unit, row.Upper*unit
		for k, j := range row.Index {
			row.Value[k] *= unit * units[j]
		}
		q.Rows = append(q.Rows, row)
	}
	return q, factor
}

// transport is a transport problem with the given number of sources and sinks,
// each source linked to a few sinks.
func transport(size int) lp.Problem {
	random := rand.New(rand.NewPCG(1, 1))
	p := lp.Problem{Rows: make([]lp.Row, 2*size)}
	for source := range size {
		p.Rows[source].Lower, p.Rows[source].Upper = -inf, float64(20+random.IntN(10))
		p.Rows[size+source].Lower, p.Rows[size+source].Upper = float64(10+random.IntN(10)), inf
		for _, offset := range []int{0, 1, 7, 31, 97} {
			for _, i := range []int{source, size + (source+offset)%size} {
				p.Rows[i].Index, p.Rows[i].Value = append(p.Rows[i].Index, len(p.Cost)), append(p.Rows[i].Value, 1)
			}
			p.Cost, p.Lower, p.Upper = append(p.Cost, 1+random.Float64()), append(p.Lower, 0), append(p.Upper, inf)
		}
	}
	return p
}
