package sparse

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
}

func (r run) last() int32 { return r.first + r.width - 1 }

func (r run) cost() float64 {
	w, b := float64(r.width), float64(r.below)
	update := b * (b + 1) / 2
	cost := entryCost*w*(w+b) + scatterCost*update
	if s := (supernode{width: r.width, height: r.width + r.below}); s.short() {
		return cost
	}
	return cost + panelCost + multiplyCost*w*(update+w*b/2+w*w/6)
}

// supernodes divides the steps into runs, joining neighbours wherever that is estimated to pay.
func (t *tree) supernodes() []run {
	runs := make([]run, 0, len(t.order))
	for j := int32(0); int(j) < len(t.order); {
		r := t.exactRun(j)
		j += r.width
		for len(runs) > 0 {
			previous := runs[len(runs)-1]
			joined, ok := t.join(previous, r)
			if !ok || joined.cost() > previous.cost()+r.cost() {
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
	return run{first, last - first + 1, t.count[last] - 1}
}

// join unites a run with the next if that is its parent or its sibling. The rows of siblings all lie
// in their parent's column. Joining them turns many rank-one updates into one product.
func (t *tree) join(a, b run) (joined run, ok bool) {
	joined = run{a.first, a.width + b.width, b.below}
	parent := t.parent[a.last()]
	switch {
	case parent == none:
		return joined, false
	case parent <= b.last():
		return joined, true
	case parent == t.parent[b.last()]:
		joined.below = t.count[parent]
		return joined, true
	}
	return joined, false
}
