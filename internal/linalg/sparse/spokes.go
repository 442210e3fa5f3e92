package sparse

import "context"

// A spoke is a row with few neighbours, all of them hubs: a variable that appears only in long
// constraints, say. Minimum degree would take it before them, but would rescan each hub's list for
// every spoke, in time that is quadratic in the hub's degree.
const (
	spokeDegree = 48 // at most
	hubDegree   = 64 // at least, so no two spokes are neighbours
)

// fillReducingOrder puts the spokes first, and orders the graph that their elimination leaves.
func fillReducingOrder(ctx context.Context, graph *pattern, by rule) ([]int32, error) {
	n := graph.size()
	order, others := make([]int32, 0, n), make([]int32, 0, n)
	for i := range int32(n) {
		if isSpoke(graph, i) {
			order = append(order, i)
		} else {
			others = append(others, i)
		}
	}
	if len(order) < hubDegree {
		return minimumDegree(ctx, graph, by) // too few to be worth a second graph
	}
	reduced, err := reduce(ctx, graph, others)
	if err != nil {
		return nil, err
	}
	rest, err := minimumDegree(ctx, reduced, by)
	for _, i := range rest {
		order = append(order, others[i])
	}
	return order, err
}

func isSpoke(graph *pattern, i int32) bool {
	neighbours := graph.list(i)
	for _, j := range neighbours {
		if len(graph.list(j)) < hubDegree {
			return false
		}
	}
	return len(neighbours) <= spokeDegree
}

// reduce returns the graph on the kept vertices, in which those that shared a spoke are neighbours.
func reduce(ctx context.Context, graph *pattern, kept []int32) (*pattern, error) {
	renumbered, seenBy := filled(graph.size(), none), filled(graph.size(), none)
	for k, i := range kept {
		renumbered[i] = int32(k)
	}
	start, index := make([]int32, 1, len(kept)+1), make([]int32, 0, len(graph.index))
	for _, i := range kept {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		seenBy[i] = i
		neighbours := graph.list(i)
		for k, j := range neighbours {
			reached := neighbours[k : k+1]
			if renumbered[j] == none {
				reached = graph.list(j)
			}
			for _, r := range reached {
				if seenBy[r] != i {
					seenBy[r] = i
					index = append(index, renumbered[r])
				}
			}
		}
		if len(index) > maxEntries {
			return nil, ErrTooLarge
		}
		start = append(start, int32(len(index)))
	}
	return &pattern{start, index}, nil
}
