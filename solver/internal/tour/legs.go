package tour

import (
	"context"
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/model"
	"kaplan/solver/internal/reformulate"
)

// Tour is an objective that adds up the legs between consecutive all-different decisions, each from the same table.
type Tour struct {
	r     *reformulate.Reformulation
	stops []int // the decisions, in the order of travel
	// cost is by city, from 0, and +Inf where the sheet has no value. A path that does not close has one
	// more city, which stands for its two ends.
	cost     [][]float64
	constant float64
}

// Stops is the number of decisions.
func (t *Tour) Stops() int { return len(t.stops) }

// support is the one or two variables of a formula, in order; absent stands for each that it lacks.
type support [2]int

const absent, tooMany = math.MaxInt, -1

func (s support) with(other support) support {
	all := []int{s[0], s[1], other[0], other[1], absent}
	slices.Sort(all)
	if all = append(slices.Compact(all), absent); all[0] == tooMany || len(all) > 4 {
		return support{tooMany, tooMany}
	}
	return support{all[0], all[1]}
}

func supports(g *expr.Graph) []support {
	all := make([]support, g.Len())
	for n := range all {
		all[n] = support{absent, absent}
		if j, is := g.Variable(expr.Node(n)); is {
			all[n][0] = j
		}
		for _, a := range g.Operation(expr.Node(n)).Args {
			all[n] = all[n].with(all[a])
		}
	}
	return all
}

type term struct {
	node expr.Node
	coef float64
}

// Find gives nil unless the model's objective is a tour.
func Find(ctx context.Context, r *reformulate.Reformulation) *Tour {
	g := r.Model.Graph
	groups := g.Permutations()
	if len(groups) != 1 || len(groups[0]) != len(r.Model.Variables) || len(groups[0]) < fewestStops || len(groups[0]) > mostStops || !permutes(r) {
		return nil
	}
	offset, coefs, nodes := g.Expand(r.Model.Objective)
	of, terms, neighbours := supports(g), map[support][]term{}, make([][]int, len(groups[0]))
	for k, n := range nodes {
		s := of[n]
		if s[0] == tooMany || s[0] == absent {
			return nil
		}
		if terms[s] == nil && s[1] != absent {
			neighbours[s[0]], neighbours[s[1]] = append(neighbours[s[0]], s[1]), append(neighbours[s[1]], s[0])
		}
		terms[s] = append(terms[s], term{n, r.Sign * coefs[k]})
	}
	t := &Tour{r: r, constant: r.Sign * offset}
	closed := t.chain(neighbours)
	if len(t.stops) < len(neighbours) || !t.tabulate(&tabulator{ctx: ctx, graph: g, terms: terms, cities: len(t.stops)}, closed) {
		return nil
	}
	return t
}

// permutes says that the all-different condition is in force, over the numbers from 1.
func permutes(r *reformulate.Reformulation) bool {
	m := r.Model
	for _, v := range m.Variables {
		if !v.Integer || v.Lower < 1 || v.Upper > float64(len(m.Variables)) {
			return false
		}
	}
	return slices.ContainsFunc(m.Constraints, func(c model.Constraint) bool { return m.Graph.Members(c.Formula) != nil && c.Limit == 0 })
}

// chain follows the decisions from one end, or round from the first, and says whether they close.
func (t *Tour) chain(neighbours [][]int) (closed bool) {
	if slices.ContainsFunc(neighbours, func(list []int) bool { return len(list) == 0 || len(list) > 2 }) {
		return false
	}
	end := slices.IndexFunc(neighbours, func(list []int) bool { return len(list) == 1 })
	for next := max(end, 0); !slices.Contains(t.stops, next); {
		t.stops = append(t.stops, next)
		list := neighbours[next]
		if next = list[0]; slices.Contains(t.stops, next) {
			next = list[len(list)-1]
		}
	}
	return end < 0
}

// tabulate fills in the costs, and says whether every leg, and every stop but the ends, has the same.
func (t *Tour) tabulate(by *tabulator, closed bool) bool {
	n, last := len(t.stops), len(t.stops)-1
	legs, usual := by.table(t.stops[0], t.stops[1]), by.table(t.stops[1], absent)
	for k, stop := range t.stops {
		if (closed || k < last) && !sameCosts(legs, by.table(stop, t.stops[(k+1)%n])) ||
			(closed || k > 0 && k < last) && !sameCosts(usual, by.table(stop, absent)) || by.failed {
			return false
		}
	}
	for _, visit := range usual {
		t.constant += visit
	}
	t.cost = slices.Collect(slices.Chunk(legs, n))
	if !closed {
		out, back := by.table(t.stops[0], absent), by.table(t.stops[last], absent)
		for city, visit := range usual {
			out[city], t.cost[city] = out[city]-visit, append(t.cost[city], back[city]-visit)
		}
		t.cost = append(t.cost, append(out, math.Inf(1)))
	}
	return !by.failed && expr.IsFinite(t.constant)
}

func sameCosts(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(u, v float64) bool { return u == v || math.Abs(u-v) <= sameCost*min(math.Abs(u), math.Abs(v)) })
}

// tabulator computes the terms of one or two decisions at all their values.
type tabulator struct {
	ctx    context.Context
	graph  *expr.Graph
	terms  map[support][]term
	cities int
	work   int
	failed bool
}

// table is by rows of from. With to absent it is one column.
func (by *tabulator) table(from, to int) []float64 {
	columns := by.cities
	if to == absent {
		columns = 1
	}
	table := make([]float64, by.cities*columns)
	for _, t := range by.terms[support{min(from, to), max(from, to)}] {
		if !by.failed {
			by.add(table, columns, t, from, to)
		}
	}
	for i, v := range table {
		if !expr.IsFinite(v) || to != absent && i/columns == i%columns {
			table[i] = math.Inf(1)
		}
	}
	return table
}

// add computes what depends on one decision alone once for each of its values.
func (by *tabulator) add(table []float64, columns int, t term, from, to int) {
	part := by.graph.Extract(t.node)
	var ofFrom, ofTo, ofBoth, passed []expr.Node
	of := supports(part)
	var pass func(n expr.Node, depth int)
	pass = func(n expr.Node, depth int) {
		if of[n] == (support{to, absent}) {
			passed = append(passed, n)
			for k, args := 0, part.Operation(n).Args; depth > 0 && k < len(args); k++ {
				pass(args[k], depth-1)
			}
		}
	}
	for id, s := range of {
		switch n := expr.Node(id); {
		case s[1] != absent:
			ofBoth = append(ofBoth, n)
			for k, a := range part.Operation(n).Args {
				if pass(a, 0); k == 0 && part.Operation(n).Op == expr.OpIf {
					pass(a, testDepth)
				}
			}
		case s[0] == from:
			ofFrom = append(ofFrom, n)
		case s[0] != absent:
			ofTo = append(ofTo, n)
		}
	}
	p, saved := part.At(make([]float64, by.cities), nil), make([][]float64, columns)
	for column := 0; to != absent && column < columns; column++ {
		p.X[to] = float64(column + 1)
		p.Compute(ofTo)
		for _, n := range passed {
			saved[column] = append(saved[column], p.Values[n])
		}
	}
	for row := 0; row < by.cities && !by.failed; row++ {
		p.X[from] = float64(row + 1)
		p.Compute(ofFrom)
		for column := range columns {
			for k, v := range saved[column] {
				p.Values[passed[k]] = v
			}
			p.Compute(ofBoth)
			table[row*columns+column] += t.coef * p.Values[part.Len()-1]
		}
		by.failed = p.Uncomputed || by.work+p.Work > mostTabulation || by.ctx.Err() != nil
	}
	by.work += p.Work
}
