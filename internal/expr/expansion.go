package expr

// ExpandsPast says that flattening the sums under the roots gives more than limit terms in
// all. A running total over n decisions is short as written, and has n²/2.
func (g *Graph) ExpandsPast(roots []Node, limit int) bool {
	used, flattened := g.Reachable(roots), make([]bool, len(g.nodes))
	for _, r := range roots {
		flattened[r] = true
	}
	most, leaves := make([]int, len(g.nodes)), 0 // most counts a shared term each time it is met
	for i := range g.nodes {
		n := &g.nodes[i]
		switch {
		case !used[i]:
		case n.op == OpSum:
			for _, a := range n.args {
				most[i] += most[a]
			}
			most[i] = min(most[i], leaves)
		default:
			most[i], leaves = 1, leaves+1
			for _, a := range n.args {
				flattened[a] = true
			}
		}
	}
	passes := func(terms func(Node) int) bool {
		total := 0
		for i := 0; i < len(g.nodes) && total <= limit; i++ {
			if flattened[i] && g.nodes[i].op == OpSum {
				total += terms(Node(i))
			}
		}
		return total > limit
	}
	if !passes(func(n Node) int { return most[n] }) {
		return false
	}
	c := newCollector(g, used)
	return passes(func(n Node) int { return len(c.collect(n).args) })
}
