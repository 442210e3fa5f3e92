package reformulate

import (
	"math"
	"slices"

	"kaplan/internal/expr"
	"kaplan/model"
)

// Any formula of one or two small whole numbers is a table. With a binary for each value it is linear.

// survey says how each node of the written graph is used.
type survey struct {
	needed, tabled []bool
	bases          [][]int // the small whole numbers that a node depends on, if those are all
	certain        []bool  // the sheet computes it whatever the tests say, so it must have a value
	plain          []bool  // it is not under a test or a rounding, so its pressure is known
	onlyTested     []bool  // it is the absolute value by which a test of equality is written
	partial        []bool  // restated, it would still have no value somewhere
}

func (l *lifting) values(j int) (first float64, count int) {
	first = math.Ceil(l.lower[j] - strictness)
	if span := math.Floor(l.upper[j]+strictness) - first; l.lifted.Variables[j].Integer && span >= 0 && span < mostValues {
		return first, int(span) + 1
	}
	return 0, 0
}

func (l *lifting) survey(roots []expr.Node, logic bool) *survey {
	g, size := l.graph, int(slices.Max(roots))+1
	s := &survey{bases: make([][]int, size)}
	for _, list := range []*[]bool{&s.needed, &s.tabled, &s.certain, &s.plain, &s.onlyTested, &s.partial} {
		*list = make([]bool, size)
	}
	for n := range expr.Node(size) {
		o := g.Operation(n)
		s.bases[n] = l.basesOf(o, s.bases)
		s.tabled[n] = logic && len(s.bases[n]) > 0 && o.Op != expr.OpVar && o.Op != expr.OpSum
		s.partial[n] = !s.tabled[n] && o.Op != expr.OpConst && (g.IsPartial(n) || slices.ContainsFunc(o.Args, func(a expr.Node) bool { return s.partial[a] }))
		s.plain[n], s.onlyTested[n] = true, true
	}
	for _, root := range roots {
		s.needed[root], s.certain[root], s.onlyTested[root] = true, true, false
	}
	for n := expr.Node(size - 1); n >= 0; n-- {
		o := g.Operation(n)
		for k := 0; k < len(o.Args) && s.needed[n] && !s.tabled[n]; k++ {
			a, isTest := o.Args[k], o.Op == expr.OpIf && k == 0
			_, isEquation := g.Equation(a)
			s.needed[a], s.certain[a] = true, s.certain[a] || s.certain[n] && (o.Op != expr.OpIf || isTest) && (o.Op != expr.OpCall || o.Function.Rank > 0)
			s.plain[a] = s.plain[a] && s.plain[n] && o.Op != expr.OpIf && o.Op != expr.OpFloor
			_, under := g.Equation(n)
			s.onlyTested[a] = s.onlyTested[a] && (isTest && isEquation || under && s.onlyTested[n])
		}
	}
	return s
}

// basesOf gives nil unless an operation depends on few enough values; for a constant it is empty.
func (l *lifting) basesOf(o expr.Operation, known [][]int) []int {
	bases, combinations := []int{}, 1
	if o.Op == expr.OpVar {
		bases = append(bases, int(o.K))
	}
	for _, a := range o.Args {
		if known[a] == nil {
			return nil
		}
		if bases = append(bases, known[a]...); len(bases) > 2 {
			if slices.Sort(bases); len(slices.Compact(slices.Clone(bases))) > 2 {
				return nil
			}
		}
		slices.Sort(bases)
		bases = slices.Compact(bases)
	}
	for _, j := range bases {
		_, count := l.values(j)
		combinations *= count
	}
	if combinations == 0 || combinations > mostPairs {
		return nil
	}
	return bases
}

// indicatorsOf gives a binary for each value of a whole number.
func (l *lifting) indicatorsOf(j int) []expr.Node {
	g := l.graph
	first, count := l.values(j)
	switch {
	case l.indicators[j] != nil:
	case count == 2:
		l.addRow(g.Var(j), model.AtLeast, first)
		l.addRow(g.Var(j), model.AtMost, first+1)
		l.indicators[j] = []expr.Node{g.Sum(first+1, []float64{-1}, []expr.Node{g.Var(j)}), g.Sum(-first, nil, []expr.Node{g.Var(j)})}
	default:
		values := make([]float64, count)
		for k := range values {
			values[k] = first + float64(k)
			l.indicators[j] = append(l.indicators[j], l.addVariable(0, 1, true, func(_, x []float64) float64 { return indicator(x[j] == values[k]) }))
		}
		l.addRow(g.Sum(0, nil, l.indicators[j]), model.Equal, 1)
		l.addRow(g.Sub(g.Sum(0, values, l.indicators[j]), g.Var(j)), model.Equal, 0)
	}
	return l.indicators[j]
}

// pairsOf gives a variable for each pair of values. Its row and column sums make it the product of the two binaries.
func (l *lifting) pairsOf(j, k int) []expr.Node {
	if l.pairs[[2]int{j, k}] != nil {
		return l.pairs[[2]int{j, k}]
	}
	rows, columns := l.indicatorsOf(j), l.indicatorsOf(k)
	top, _ := l.values(j)
	left, _ := l.values(k)
	var pairs []expr.Node
	for at := range len(rows) * len(columns) {
		u, v := top+float64(at/len(columns)), left+float64(at%len(columns))
		pairs = append(pairs, l.addVariable(0, 1, false, func(_, x []float64) float64 { return indicator(x[j] == u && x[k] == v) }))
		if u == v && slices.ContainsFunc(l.written.Graph.Permutations(), func(group []int) bool { return slices.Contains(group, j) && slices.Contains(group, k) }) {
			l.lifted.Variables[len(l.lifted.Variables)-1].Upper = 0
		}
	}
	for row, total := range rows {
		l.addRow(l.graph.Sub(l.graph.Sum(0, nil, pairs[row*len(columns):][:len(columns)]), total), model.Equal, 0)
	}
	for column, total := range columns {
		var down []expr.Node
		for row := range rows {
			down = append(down, pairs[row*len(columns)+column])
		}
		l.addRow(l.graph.Sub(l.graph.Sum(0, nil, down), total), model.Equal, 0)
	}
	l.pairs[[2]int{j, k}] = pairs
	return pairs
}

// tabulate computes a formula at every value. Where it has none, that value is ruled out if the formula is certain to be computed.
func (l *lifting) tabulate(n expr.Node, bases []int, certain bool) expr.Node {
	cells := l.indicatorsOf(bases[0])
	if len(bases) == 2 {
		cells = l.pairsOf(bases[0], bases[1])
	}
	part, x, entries := l.graph.Extract(n), make([]float64, len(l.written.Variables)), make([]float64, len(cells))
	var ruledOut []expr.Node
	least, most := math.Inf(1), math.Inf(-1)
	for at := range cells {
		rest := at
		for _, j := range slices.Backward(bases) {
			first, count := l.values(j)
			x[j], rest = first+float64(rest%count), rest/count
		}
		values := part.Values(x)
		l.uncomputed = l.uncomputed || slices.ContainsFunc(values, expr.IsUncomputed)
		if entries[at] = values[part.Len()-1]; expr.IsFinite(entries[at]) {
			least, most = min(least, entries[at]), max(most, entries[at])
		} else if certain {
			ruledOut = append(ruledOut, cells[at])
		}
	}
	if least > most {
		least, most = 0, 0
	}
	for at, v := range entries {
		if !expr.IsFinite(v) {
			entries[at] = least
		}
	}
	if ruledOut != nil {
		l.addRow(l.graph.Sum(0, nil, ruledOut), model.Equal, 0)
	}
	return l.within(l.graph.Sum(0, entries, cells), least, most)
}

// permute states an all-different condition as an assignment, if its numbers are few.
func (l *lifting) permute(members []expr.Node) bool {
	takers := make([][]expr.Node, len(members))
	for _, member := range members {
		j, _ := l.graph.Variable(member)
		first, count := l.values(j)
		if count == 0 || first < 1 || int(first)+count-1 > len(members) {
			return false
		}
		for k, takes := range l.indicatorsOf(j) {
			takers[int(first)-1+k] = append(takers[int(first)-1+k], takes)
		}
	}
	for _, all := range takers {
		l.addRow(l.graph.Sum(0, nil, all), model.Equal, 1)
	}
	return true
}
