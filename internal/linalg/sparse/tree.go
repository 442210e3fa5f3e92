package sparse

import "context"

// The elimination tree: Liu 1990. Column counts: Gilbert, Ng and Peyton 1994.

// tree is the elimination tree of a graph under an ordering. Its nodes are the steps.
type tree struct {
	order, step []int32 // the vertex of each step, and the reverse
	parent      []int32
	count       []int32 // entries in each column of L, with the diagonal
}

// newTree builds the tree and renumbers it, without changing the fill, so that each subtree is a run
// of steps and each node directly follows its child with the longest column.
func newTree(ctx context.Context, graph *pattern, order []int32) (*tree, error) {
	t := &tree{order: order, step: inverse(order), count: make([]int32, len(order))}
	return t, inStages(ctx, func() { t.findParents(graph) }, t.postorder, func() { t.countColumns(graph) }, t.postorder)
}

// findParents is Liu's algorithm, with path compression.
func (t *tree) findParents(graph *pattern) {
	parent, ancestor := filled(len(t.order), none), filled(len(t.order), none)
	for k, vertex := range t.order {
		k := int32(k)
		for _, neighbour := range graph.list(vertex) {
			for i := t.step[neighbour]; i < k; {
				next := ancestor[i]
				ancestor[i] = k
				if next == none {
					parent[i] = k
					break
				}
				i = next
			}
		}
	}
	t.parent = parent
}

func (t *tree) postorder() {
	n := len(t.order)
	size, longest := filled(n, 1), filled(n, none)
	for j, p := range t.parent {
		if p == none {
			continue
		}
		size[p] += size[j]
		if longest[p] == none || t.count[j] >= t.count[longest[p]] {
			longest[p] = int32(j)
		}
	}
	// From the roots down, each subtree takes the last free run of its parent's steps.
	renumbered, freeEnd, rootEnd := make([]int32, n), make([]int32, n), int32(n)
	for j := n - 1; j >= 0; j-- {
		switch p := t.parent[j]; {
		case p == none:
			renumbered[j] = rootEnd - 1
			rootEnd -= size[j]
		case longest[p] == int32(j):
			renumbered[j] = renumbered[p] - 1
		default:
			renumbered[j] = freeEnd[p] - 1
			freeEnd[p] -= size[j]
		}
		freeEnd[j] = renumbered[j]
		if longest[j] != none {
			freeEnd[j] -= size[longest[j]]
		}
	}
	order, parent, count := size, longest, freeEnd // their work is done
	for j, k := range renumbered {
		order[k], parent[k], count[k] = t.order[j], none, t.count[j]
		if p := t.parent[j]; p != none {
			parent[k] = renumbered[p]
		}
		t.step[t.order[j]] = k
	}
	t.order, t.parent, t.count = order, parent, count
}

// countColumns finds the column counts of a postordered tree in near-linear time, by the method of
// Gilbert, Ng and Peyton. A row of L is a subtree. Marking +1 at each of its entries in the matrix,
// and -1 where the paths up from consecutive ones meet and above its root, makes the marks below
// any node add up to 1 if the node is in the row and to 0 if not.
func (t *tree) countColumns(graph *pattern) {
	n := len(t.order)
	previous, finished := filled(n, none), filled(n, none)
	for j := range int32(n) {
		if previous[j] == none {
			t.count[j]++ // the row has only its diagonal
		}
		for _, neighbour := range graph.list(t.order[j]) {
			i := t.step[neighbour]
			if i < j {
				continue
			}
			t.count[j]++
			if previous[i] != none {
				t.count[findRoot(finished, previous[i])]--
			}
			previous[i] = j
		}
		if p := t.parent[j]; p != none {
			t.count[p] += t.count[j] - 1
			finished[j] = p
		}
	}
}

// findRoot follows links to their end, and shortens the path for next time.
func findRoot(link []int32, i int32) int32 {
	root := i
	for link[root] != none {
		root = link[root]
	}
	for i != root {
		i, link[i] = link[i], root
	}
	return root
}
