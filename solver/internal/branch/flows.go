package branch

import (
	"math"
	"math/bits"
	"slices"

	"kaplan/lp"
)

// The flows into a set of balance rows must cover its demand. A flow that a binary switches on counts for at most the
// binary times the demand that it can reach, however large its own capacity. These are the dicut inequalities of
// Ortega and Wolsey 2003, and along one path the (l,S) inequalities of Barany, Van Roy and Wolsey 1984.

const (
	longestBalance = 60
	// A set grows to at most mostBalances rows, and by at most flowPatience without a deeper cut, trying mostOptions each time.
	mostBalances, flowPatience, mostOptions = 40, 5, 10
	flowWork                                = 4 * millisecond
)

// balance is a row of a set, with its weight.
type balance struct {
	row    int
	weight float64
}

// flow is a variable's part in one balance: positive if it flows in.
type flow struct {
	variable, node int
	coefficient    float64
	most           float64 // that is of use
}

// network reads rows as balances of variables that are measured from a bound, and so never negative.
type network struct {
	*rounder
	terms    []term // by variable
	switches []int  // by variable: the least open binary that holds it at its lower bound when off, or -1

	// Of the set last measured:
	flows  []flow // that cross its edge
	arcs   [][2]int
	demand float64
	met    []int // by variable: its place among the flows, from 1
}

// flowCuts grows a set from each balance row, each time by the row that leaves its inflows shortest.
func (r *rounder) flowCuts() (cuts []lp.Row) {
	w, limit := &network{rounder: r, switches: r.switches()}, r.spent+flowWork
	if slices.Max(w.switches) < 0 {
		return nil
	}
	w.met = make([]int, len(r.x))
	for v := range r.x {
		w.terms = append(w.terms, w.measured(v))
	}
	first := len(r.lpRows) * 7919 // so that a round that runs out of work leaves out other rows than the last
	for k := 0; k < len(r.rows) && r.spent < limit; k++ {
		i := (first + k) % len(r.rows)
		if !w.isBalance(i) || !slices.ContainsFunc(r.rows[i].Index, func(j int) bool { return w.switches[j] >= 0 }) {
			continue
		}
		for _, sign := range [...]float64{1, -1} {
			if set := w.grow(balance{i, sign}); set != nil {
				if cut, ok := w.cut(set); ok {
					cuts = append(cuts, cut)
				}
			}
		}
	}
	return cuts
}

func (r *rounder) switches() []int {
	switches := slices.Repeat([]int{-1}, len(r.x)+1)
	for _, row := range r.rows {
		for k := 0; k < 2 && len(row.Index) == 2; k++ {
			j, on, a := row.Index[k], row.Index[1-k], row.Value[k]
			whenOff := max(row.Lower/a, row.Upper/a)
			if !r.binary(j) && r.binary(on) && whenOff <= r.lower[j] && (switches[j] < 0 || r.x[on] < r.x[switches[j]]) {
				switches[j] = on
			}
		}
	}
	return switches
}

func (w *network) isBalance(i int) bool {
	row := &w.rows[i]
	return len(row.Index) <= longestBalance && (row.Lower == row.Upper || len(row.Index) > 2 && w.slack(i) < wholeTolerance)
}

// measured takes a variable from its lower bound, or from its upper if it rests there with no switch.
func (w *network) measured(v int) term {
	t := term{variable: v, anchor: anchor{constant: w.low[v]}, sign: 1, value: w.x[v] - w.low[v], span: w.top[v] - w.low[v], whole: w.whole[v]}
	if room := w.top[v] - w.x[v]; room < t.value && (room < wholeTolerance && w.switches[v] < 0 || v >= w.n || math.IsInf(t.value, 1)) {
		t.anchor.constant, t.sign, t.value = w.top[v], -1, room
	}
	return t
}

func (w *network) grow(seed balance) []balance {
	set := []balance{seed}
	deepest, bestSize := w.shortfall(set), 1
	for len(set) < min(mostBalances, bestSize+flowPatience) && !math.IsInf(deepest, -1) {
		options := w.options(set)
		if len(options) == 0 {
			break
		}
		next, depth := options[0], math.Inf(-1)
		for _, option := range options {
			if got := w.shortfall(append(set, option)); got > depth {
				next, depth = option, got
			}
		}
		if set = append(set, next); len(options) > 1 {
			w.shortfall(set)
		}
		if depth > deepest+wholeTolerance {
			deepest, bestSize = depth, len(set)
		}
	}
	if deepest < leastShortfall {
		return nil
	}
	return set[:bestSize]
}

// options lists the rows at the other ends of the flows that cross the edge of the set last measured, inflows first.
func (w *network) options(set []balance) (options []balance) {
	for _, direction := range [...]float64{1, -1} {
		for _, f := range w.flows {
			j := f.variable
			if j >= w.n || direction*f.coefficient <= 0 || w.binary(j) || w.terms[j].value <= wholeTolerance {
				continue
			}
			for _, e := range w.columns[j] {
				known := func(b balance) bool { return b.row == e.row }
				weight := -f.coefficient * w.terms[j].sign / e.value
				if len(options) < mostOptions && w.isBalance(e.row) && math.Abs(weight) < pivotRange && math.Abs(weight)*pivotRange > 1 &&
					!slices.ContainsFunc(set, known) && !slices.ContainsFunc(options, known) {
					options = append(options, balance{e.row, weight})
				}
			}
		}
	}
	return options
}

// measure finds a set's demand and flows, and how much of each is of use.
func (w *network) measure(set []balance) {
	var demands [mostBalances]float64
	var reached [mostBalances]uint64
	size := 0.0
	w.flows, w.arcs, w.demand = w.flows[:0], w.arcs[:0], 0
	for node, b := range set {
		row := &w.rows[b.row]
		for k := range len(row.Index) + 1 {
			v, a := w.n+b.row, -b.weight
			if k < len(row.Index) {
				v, a = row.Index[k], b.weight*row.Value[k]
			}
			t := &w.terms[v]
			if demands[node], size = demands[node]-a*t.anchor.constant, size+math.Abs(a*t.anchor.constant); t.span > 0 {
				w.addFlow(flow{variable: v, node: node, coefficient: a * t.sign})
			}
		}
		w.demand, reached[node], w.spent = w.demand+demands[node], 1<<node, w.spent+30+20*len(row.Index)
	}
	for changed := true; changed; {
		changed = false
		for _, arc := range w.arcs {
			if both := reached[arc[0]] | reached[arc[1]]; both != reached[arc[0]] {
				reached[arc[0]], changed = both, true
			}
		}
	}
	var reach [mostBalances]float64
	for node := range set {
		for others := reached[node]; others != 0; others &= others - 1 {
			reach[node] += max(demands[bits.TrailingZeros64(others)], 0)
		}
	}
	for k := range w.flows {
		f := &w.flows[k]
		f.most, w.met[f.variable] = min(reach[f.node]+roundoff*size, w.demand), 0
	}
	if !(size < hugeBound && w.demand > wholeTolerance*size) {
		w.demand = 0
	}
}

// addFlow joins two entries of a variable into an arc within the set, if they cancel.
func (w *network) addFlow(f flow) {
	if k := w.met[f.variable] - 1; k >= 0 && math.Abs(w.flows[k].coefficient+f.coefficient) <= roundoff*math.Abs(f.coefficient) {
		arc := [2]int{w.flows[k].node, f.node}
		if f.coefficient < 0 {
			arc = [2]int{f.node, w.flows[k].node}
		}
		w.arcs, w.flows[k].coefficient = append(w.arcs, arc), 0
		return
	}
	w.flows = append(w.flows, f)
	w.met[f.variable] = len(w.flows)
}

// counted gives the term by which an inflow counts least: itself, or its switch.
func (w *network) counted(f *flow) term {
	t := w.terms[f.variable]
	if t.coefficient = f.coefficient; t.whole {
		t.coefficient = min(t.coefficient, f.most)
	}
	if on := w.switches[f.variable]; on >= 0 && t.sign > 0 {
		if most := min(f.most, f.coefficient*t.span); most*w.x[on] <= t.coefficient*t.value+wholeTolerance && (most == f.most || w.x[on] < 1-wholeTolerance) {
			return term{variable: on, sign: 1, coefficient: most, value: w.x[on]}
		}
	}
	return t
}

// shortfall is the share of a set's demand that its inflows leave uncovered.
func (w *network) shortfall(set []balance) float64 {
	if w.measure(set); w.demand == 0 {
		return math.Inf(-1)
	}
	covered := 0.0
	for k := range w.flows {
		if f := &w.flows[k]; f.coefficient > 0 {
			t := w.counted(f)
			covered += t.coefficient * t.value
		}
	}
	return 1 - covered/w.demand
}

func (w *network) cut(set []balance) (lp.Row, bool) {
	w.measure(set)
	r := w.rounder
	r.terms, r.limit = r.terms[:0], -1+rowTolerance
	for k := range w.flows {
		if f := &w.flows[k]; f.coefficient > 0 {
			t := w.counted(f)
			t.coefficient /= -w.demand
			r.terms = append(r.terms, t)
		}
	}
	return r.express()
}
