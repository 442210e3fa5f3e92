package enumerate

import (
	"math"
	"math/bits"
	"slices"

	"kaplan/internal/expr"
	"kaplan/model"
	"kaplan/solver/internal/reformulate"
)

// plan says what becomes known at each stage.
type plan struct {
	stages   []stage
	first    []float64 // each decision's least value
	constant float64   // of the objective
}

// stage chooses one decision.
type stage struct {
	variable  int
	choices   int32
	rivals    []int       // the earlier decisions from which it must differ
	nodes     []expr.Node // those that it settles
	objective part        // the terms that it settles
	limits    []limit

	// All that later stages can know of this one and those before it:
	sums, maxima []part
	values       []expr.Node
	taken        [][]int // of each all-different group

	work            float64 // of expanding one state
	fingerprintWork int
}

// part is some terms of a sum, or of a maximum.
type part struct {
	nodes []expr.Node
	coefs []float64
}

func (p *part) add(n expr.Node, coef float64) {
	p.nodes, p.coefs = append(p.nodes, n), append(p.coefs, coef)
}

func (p *part) at(values []float64) (sum float64) {
	for k, n := range p.nodes {
		sum += p.coefs[k] * values[n]
	}
	return sum
}

// limit confines the settled terms of a constraint, given the range of the rest.
type limit struct {
	part
	lower, upper, size float64
}

func (s *stage) mayHold(values []float64) bool {
	for i := range s.limits {
		l := &s.limits[i]
		sum, size := 0.0, l.size
		for k, n := range l.nodes {
			sum, size = sum+l.coefs[k]*values[n], size+math.Abs(l.coefs[k]*values[n])
		}
		if margin := leniency * size; !(sum >= l.lower-margin && sum <= l.upper+margin) {
			return false
		}
	}
	return true
}

// fingerprint has enough bits that two different states will not share one.
type fingerprint [2]uint64

func (f *fingerprint) mix(word uint64) {
	high, low := bits.Mul64(f[0]^word^0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9)
	f[0], f[1] = high^low^f[1], bits.RotateLeft64(f[1]+word, 29)*0x94d049bb133111eb+low
}

func (s *stage) fingerprint(x, values []float64) (f fingerprint) {
	for i := range s.sums {
		sum := s.sums[i].at(values) + 0
		if word := math.Float64bits(sum); sum == math.Trunc(sum) || math.IsNaN(sum) {
			f.mix(word)
		} else {
			f.mix((word + 1<<(droppedBits-1)) >> droppedBits << droppedBits)
		}
	}
	for _, p := range s.maxima {
		largest := math.Inf(-1)
		for _, n := range p.nodes {
			largest = max(largest, values[n])
		}
		f.mix(math.Float64bits(largest))
	}
	for _, n := range s.values {
		f.mix(math.Float64bits(values[n]))
	}
	for _, members := range s.taken {
		var set [mostDecisions/64 + 1]uint64
		for _, j := range members {
			set[int(x[j])/64] |= 1 << (int(x[j]) % 64)
		}
		for _, word := range set {
			f.mix(word)
		}
	}
	return f
}

func newPlan(r *reformulate.Reformulation) *plan {
	m, g := r.Model, r.Model.Graph
	p := &plan{}
	var upper []float64
	for j, v := range m.Variables {
		first, last := v.Lower, v.Upper
		if v.Integer {
			first, last = math.Ceil(max(first, r.Program.Space.Lower[j]-leniency)), math.Floor(min(last, r.Program.Space.Upper[j]+leniency))
		}
		if !(last >= first && last-first < mostChoices) || !v.Integer && last > first || j >= mostDecisions {
			return nil
		}
		p.first, upper = append(p.first, first), append(upper, last)
		p.stages = append(p.stages, stage{variable: j, choices: int32(last-first) + 1})
	}
	constraints := p.addGroups(m, upper)
	roots := []expr.Node{m.Objective}
	for _, c := range constraints {
		roots = append(roots, c.Formula)
	}
	used, settled := g.Reachable(roots), make([]int, g.Len()) // the stage of each node; -1 for a constant
	for id := range used {
		n := expr.Node(id)
		settled[n] = -1
		if j, is := g.Variable(n); is {
			settled[n] = j
		}
		for _, a := range g.Operation(n).Args {
			settled[n] = max(settled[n], settled[a])
		}
		if used[n] && settled[n] >= 0 {
			p.stages[settled[n]].nodes = append(p.stages[settled[n]].nodes, n)
		}
	}
	if !p.addMemories(g, p.addObjective(r, roots, settled), settled) {
		return nil
	}
	ranges := g.Ranges(p.first, upper)
	for _, c := range constraints {
		p.addLimits(g, c, ranges, settled)
	}
	for k := range p.stages {
		p.stages[k].measure(g)
	}
	return p
}

// addGroups takes over the all-different conditions, and gives the other constraints.
func (p *plan) addGroups(m *model.Model, upper []float64) (others []model.Constraint) {
	for _, c := range m.Constraints {
		members := m.Graph.Members(c.Formula)
		if members == nil || c.Relation != model.Equal || c.Limit != 0 || slices.ContainsFunc(members, func(j int) bool { return p.first[j] < 0 || upper[j] > mostDecisions }) {
			others = append(others, c)
			continue
		}
		slices.Sort(members)
		for k, j := range members {
			p.stages[j].rivals = append(p.stages[j].rivals, members[:k]...)
			for at := j; k+1 < len(members) && at < members[k+1]; at++ {
				p.stages[at].taken = append(p.stages[at].taken, members[:k+1])
			}
		}
	}
	return others
}

// addObjective shares out the terms of the objective. It gives the nodes that are needed as wholes,
// which leaves out the sums that only the objective adds up.
func (p *plan) addObjective(r *reformulate.Reformulation, roots []expr.Node, settled []int) (whole []bool) {
	g := r.Model.Graph
	whole, weights, added := make([]bool, g.Len()), make([]float64, g.Len()), make([]bool, g.Len())
	for _, root := range roots[1:] {
		whole[root] = true
	}
	weights[roots[0]], added[roots[0]] = r.Sign, true
	for n := expr.Node(g.Len() - 1); n >= 0; n-- {
		o := g.Operation(n)
		switch {
		case !added[n]:
		case o.Op == expr.OpSum:
			p.constant += weights[n] * o.K
			for k, a := range o.Args {
				weights[a], added[a] = weights[a]+weights[n]*o.Coefs[k], true
			}
		case settled[n] < 0:
			p.constant += weights[n] * o.K
		default:
			p.stages[settled[n]].objective.add(n, weights[n])
			whole[n] = true
		}
		for k := 0; whole[n] && k < len(o.Args); k++ {
			whole[o.Args[k]] = true
		}
	}
	return whole
}

// addMemories lists for each stage what the formulas that it leaves open have read so far.
func (p *plan) addMemories(g *expr.Graph, whole []bool, settled []int) bool {
	entries, listedUntil := 0, slices.Clone(settled)
	for id := range whole {
		o := g.Operation(expr.Node(id))
		if !whole[id] {
			continue
		}
		if o.Op != expr.OpSum && o.Op != expr.OpMax {
			for _, a := range o.Args {
				for ; settled[a] >= 0 && listedUntil[a] < settled[id]; listedUntil[a]++ {
					p.stages[listedUntil[a]].values, entries = append(p.stages[listedUntil[a]].values, a), entries+1
				}
			}
			continue
		}
		for k, known := range partsByStage(o, settled) {
			if at := &p.stages[k]; k < settled[id] && o.Op == expr.OpSum {
				at.sums = append(at.sums, known)
			} else if k < settled[id] {
				at.maxima = append(at.maxima, known)
			}
			entries += len(known.nodes)
		}
		if entries > mostEntries {
			return false
		}
	}
	return true
}

// partsByStage yields the terms that are settled at each stage, from the first that settles any to the last.
func partsByStage(o expr.Operation, settled []int) func(yield func(int, part) bool) {
	return func(yield func(int, part) bool) {
		order := make([]int, len(o.Args))
		for k := range order {
			order[k] = k
		}
		slices.SortStableFunc(order, func(a, b int) int { return settled[o.Args[a]] - settled[o.Args[b]] })
		var known part
		for place, k := range order {
			from, coef := settled[o.Args[k]], 1.0
			if o.Op == expr.OpSum {
				coef = o.Coefs[k]
			}
			known.add(o.Args[k], coef)
			until := from + 1
			if place+1 < len(order) {
				until = settled[o.Args[order[place+1]]]
			}
			for at := max(from, 0); at < until; at++ {
				if !yield(at, known) {
					return
				}
			}
		}
	}
}

func (p *plan) addLimits(g *expr.Graph, c model.Constraint, ranges []expr.Interval, settled []int) {
	o := g.Operation(c.Formula)
	if o.Op != expr.OpSum {
		o = expr.Operation{Op: expr.OpSum, Args: []expr.Node{c.Formula}, Coefs: []float64{1}}
	}
	for k, known := range partsByStage(o, settled) {
		if settled[known.nodes[len(known.nodes)-1]] != k {
			continue
		}
		l := limit{known, c.Limit - o.K, c.Limit - o.K, 1 + math.Abs(c.Limit) + math.Abs(o.K)}
		for i, a := range o.Args {
			if settled[a] > k && o.Coefs[i] != 0 {
				ends := []float64{o.Coefs[i] * ranges[a].Lo, o.Coefs[i] * ranges[a].Hi}
				l.lower, l.upper = l.lower-slices.Max(ends), l.upper-slices.Min(ends)
				if size := max(math.Abs(ends[0]), math.Abs(ends[1])); expr.IsFinite(size) {
					l.size += size
				}
			}
		}
		if c.Relation == model.AtMost || math.IsNaN(l.lower) {
			l.lower = math.Inf(-1)
		}
		if c.Relation == model.AtLeast || math.IsNaN(l.upper) {
			l.upper = math.Inf(1)
		}
		p.stages[k].limits = append(p.stages[k].limits, l)
	}
}

func (s *stage) measure(g *expr.Graph) {
	s.fingerprintWork = lookupWork + 2*len(s.values)
	for _, p := range slices.Concat(s.sums, s.maxima) {
		s.fingerprintWork += 2 + len(p.nodes)
	}
	work := s.fingerprintWork
	for _, n := range s.nodes {
		work += g.Work(n)
	}
	s.work = float64(work) * float64(max(int(s.choices)-len(s.rivals), 1))
}
