package sparse

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
)

// eliminatedSize counts the entries of L by eliminating in a full table.
func eliminatedSize(m *matrix, order []int32) (count int) {
	n, step := m.size(), inverse(order)
	linked := make([]bool, n*n)
	m.each(func(i, j int, _ float64) {
		linked[int(min(step[i], step[j]))*n+int(max(step[i], step[j]))] = true
	})
	for k := range n {
		for i := k; i < n; i++ {
			if !linked[k*n+i] {
				continue
			}
			count++
			for j := i; j < n; j++ {
				linked[i*n+j] = linked[i*n+j] || linked[k*n+j]
			}
		}
	}
	return count
}

func TestNonzerosMatchesElimination(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for range 200 {
		n := 1 + rng.IntN(70)
		m := scattered(rng, n, rng.IntN(4*n))
		f := analysed(t, m)
		for i, row := range slices.Sorted(slices.Values(f.order)) {
			if int(row) != i {
				t.Fatalf("%v is not a permutation", f.order)
			}
		}
		if want := eliminatedSize(m, f.order); f.Nonzeros != want {
			t.Fatalf("%d nonzeros, want %d", f.Nonzeros, want)
		}
	}
}

func TestTreesAndBordersCauseNoFill(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	var branches [][2]int
	label := rng.Perm(3000)
	for i := 1; i < len(label); i++ {
		branches = append(branches, [2]int{label[i], label[rng.IntN(i)]})
	}
	for _, m := range []*matrix{withEdges(rng, len(label), branches), bordered(rng, 2000, 4)} {
		if got := analysed(t, m).Nonzeros; got != len(m.index) {
			t.Errorf("%d rows: %d nonzeros, want %d", m.size(), got, len(m.index))
		}
	}
}

func TestGridFillsFarLessThanItsBand(t *testing.T) {
	const side = 100
	if got := analysed(t, grid(rand.New(rand.NewPCG(9, 9)), side)).Nonzeros; got > side*side*side/4 {
		t.Errorf("%d nonzeros", got)
	}
}

func TestShipmentsReduceToLinksFromSourcesToSinks(t *testing.T) {
	const side = hubDegree
	graph := transport(rand.New(rand.NewPCG(12, 12)), side).neighbours()
	var hubs []int32
	for i := range int32(graph.size()) {
		if !isSpoke(graph, i) {
			hubs = append(hubs, i)
		}
	}
	reduced, err := reduce(t.Context(), graph, hubs)
	if err != nil || len(hubs) != 2*side {
		t.Fatalf("%d hubs, error %v", len(hubs), err)
	}
	for _, i := range hubs {
		want := hubs[:side]
		if i < side {
			want = hubs[side:]
		}
		if got := reduced.list(i); !slices.Equal(got, want) {
			t.Fatalf("hub %d has neighbours %v", i, got)
		}
	}
}

func TestRefusesAFactorBeyondMemory(t *testing.T) {
	m := scattered(rand.New(rand.NewPCG(10, 10)), 52000, 330000)
	if _, err := Analyse(t.Context(), m.size(), m.start, m.index); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestRefusesBadPatterns(t *testing.T) {
	for name, p := range map[string]pattern{
		"no starts":      {nil, nil},
		"short index":    {[]int32{0, 2, 3}, []int32{0, 1}},
		"empty column":   {[]int32{0, 1, 1}, []int32{0}},
		"no diagonal":    {[]int32{0, 1, 2}, []int32{1, 1}},
		"upper triangle": {[]int32{0, 1, 3}, []int32{0, 0, 1}},
		"repeated row":   {[]int32{0, 3, 4}, []int32{0, 1, 1, 1}},
		"row too large":  {[]int32{0, 2, 3}, []int32{0, 2, 1}},
	} {
		if _, err := Analyse(t.Context(), 2, p.start, p.index); err == nil {
			t.Errorf("%s was accepted", name)
		}
	}
}
