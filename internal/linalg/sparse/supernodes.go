package sparse

// Relaxed supernodes: Ashcraft and Grimes 1989.

// The costs of a supernode in one factorisation and a few solves, in units of about a nanosecond.
// They decide when storing some zeros is cheaper than handling columns apart.
const (
	panelCost    = 250  // calls and bookkeeping
	entryCost    = 1.0  // clearing, packing and solving with a stored entry
	scatterCost  = 0.7  // adding one entry of an update to its target
	multiplyCost = 0.03 // in the dense kernels
)

// run is a candidate supernode: its columns, and how many rows it has below them at most.
type run struct {
	first, width, below int32
	waste               float32 // the part of its work that is spent on zeros
}

func (r run) last() int32 { return r.first + r.width - 1 }

// costs returns the work that grows with a run's width, and the overhead that does not.
func (r run) costs() (work, overhead float32) {
	w, b := float32(r.width), float32(r.below)
	update := b * (b + 1) / 2
	work, overhead = entryCost*w*(w+b), scatterCost*update
	if r.width == 1 && r.below < shortHeight {
		return work, overhead
	}
	return work + multiplyCost*w*(update+w*b/2+w*w/6), overhead + panelCost
}

// supernodes divides the steps into runs, joining neighbours wherever that is estimated to pay.
func (t *tree) supernodes() []run {
	runs := make([]run, 0, len(t.order))
	for j := int32(0); int(j) < len(t.order); {
		r := t.exactRun(j)
		j += r.width
		for len(runs) > 0 {
			joined, ok := t.join(runs[len(runs)-1], r)
			if !ok {
				break
			}
			r, runs = joined, runs[:len(runs)-1]
		}
		runs = append(runs, r)
	}
	return runs
}

// exactRun returns the longest run from the given step that stores no zeros, unless its columns are
// so short that they are better left apart.
func (t *tree) exactRun(first int32) run {
	last := first
	for t.count[first] > shortHeight && t.parent[last] == last+1 && t.count[last+1] == t.count[last]-1 {
		last++
	}
	return run{first: first, width: last - first + 1, below: t.count[last] - 1}
}

// join unites a run with the next if that is its parent or its sibling. The rows of siblings all lie
// in their parent's column, and joining them turns many rank-one updates into one product.
//
// Waste grows as the square of the width, so the cost per column is least where a run's whole waste
// equals the overhead that one more join would save.
func (t *tree) join(a, b run) (joined run, pays bool) {
	joined = run{first: a.first, width: a.width + b.width, below: b.below}
	switch parent := t.parent[a.last()]; {
	case parent == none:
		return joined, false
	case parent <= b.last():
	case parent == t.parent[b.last()]:
		joined.below = t.count[parent]
	default:
		return joined, false
	}
	workA, overheadA := a.costs()
	workB, overheadB := b.costs()
	work, overhead := joined.costs()
	joined.waste = a.waste + b.waste + work - workA - workB
	return joined, joined.waste <= overheadA+overheadB-overhead
}
