package solverbook

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"kaplan/internal/read/sheet"
	"kaplan/model"
	"kaplan/solver"
)

// roads gives the distances between seeded towns. With hills, the way back differs.
func roads(seed uint64, towns int, hills bool) [][]float64 {
	random, places, distances := rand.New(rand.NewPCG(seed, 7)), make([][2]float64, towns), make([][]float64, towns)
	for k := range places {
		places[k] = [2]float64{1000 * random.Float64(), 1000 * random.Float64()}
	}
	for a, from := range places {
		for _, to := range places {
			distance := math.Hypot(from[0]-to[0], from[1]-to[1])
			if hills {
				distance *= 1 + random.Float64()
			}
			distances[a] = append(distances[a], math.Round(distance))
		}
	}
	return distances
}

// tourOf has the order in column A, the legs in B and the table from D1, with a dash on its diagonal.
func tourOf(t testing.TB, distances [][]float64, closed bool, more ...Constraint) *model.Model {
	t.Helper()
	n := len(distances)
	corner := fmt.Sprintf("$%s$%d", sheet.Address(1, 3+n)[:len(sheet.Address(1, 3+n))-1], n)
	cells := []string{fmt.Sprintf("B1:B%d =INDEX($D$1:%s,A1,A2)", n-1, corner), fmt.Sprintf("C1 =SUM(B1:B%d)", n)}
	if closed {
		cells = append(cells, fmt.Sprintf("B%d =INDEX($D$1:%s,A%[1]d,A1)", n, corner))
	}
	for k := range n * n {
		cells = append(cells, fmt.Sprint(sheet.Address(1+k/n, 4+k%n), " ", map[bool]string{true: "-", false: fmt.Sprint(distances[k/n][k%n])}[k/n == k%n]))
	}
	order := fmt.Sprintf("A1:A%d", n)
	return mustBuild(t, plan(cells...), Setup{Sheet: "Plan", Objective: "C1", Goal: Minimise, Decisions: order, Constraints: append(more, Constraint{order, AllDifferent, ""})})
}

// shortestFrom is the recursion of Held and Karp 1962, for a route that starts in one town.
func shortestFrom(start int, distances [][]float64, closed bool) float64 {
	n, shortest := len(distances), math.Inf(1)
	best := make([]float64, n<<n)
	for k := range best {
		best[k] = math.Inf(1)
	}
	best[n<<start+start] = 0
	for k, length := range best {
		visited, last := k/n, k%n
		for next := 0; next < n && length < shortest; next++ {
			if to := (visited|1<<next)*n + next; visited&(1<<next) == 0 {
				best[to] = min(best[to], length+distances[last][next])
			}
		}
		if visited == 1<<n-1 && closed {
			shortest = min(shortest, length+distances[last][start])
		} else if visited == 1<<n-1 {
			shortest = min(shortest, length)
		}
	}
	return shortest
}

func TestToursAndPathsAgreeWithTheRecursion(t *testing.T) {
	const towns = 13
	for seed := range uint64(8) {
		closed, distances := seed%2 == 0, roads(seed, towns, seed%4 < 2)
		want, m := shortestFrom(2, distances, closed), tourOf(t, distances, closed, Constraint{"A1", Equal, "3"})
		if !closed {
			for start := range towns {
				want = min(want, shortestFrom(start, distances, false))
			}
			m = tourOf(t, distances, false)
		}
		if r := solved(t, m); r.Status != solver.Optimal || r.Objective != want || closed && r.Variables[0].Value != 3 {
			t.Errorf("seed %d: %s at %v from town %v, want %v", seed, r.Status, r.Objective, r.Variables[0].Value, want)
		}
	}
}

func TestATourIsDescribed(t *testing.T) {
	analysis, err := solver.Check(t.Context(), tourOf(t, roads(1, 30, false), true))
	if want := "[The order of 30 stops was turned into a yes/no choice for each leg of a tour.]"; err != nil || fmt.Sprint(analysis.Restated) != want {
		t.Errorf("%v, %v", analysis, err)
	}
}

// BenchmarkTour gives each tour ten seconds, and reports the gap that is left.
func BenchmarkTour(b *testing.B) {
	for _, c := range []struct {
		towns int
		hills bool
	}{{50, false}, {50, true}, {200, false}, {200, true}} {
		b.Run(fmt.Sprintf("%d/hills=%v", c.towns, c.hills), func(b *testing.B) {
			gap := 0.0
			for seed := uint64(1); b.Loop(); seed++ {
				r, err := solver.Solve(b.Context(), tourOf(b, roads(seed, c.towns, c.hills), true), solver.Options{TimeLimit: 10 * time.Second})
				if err != nil {
					b.Fatal(err)
				}
				gap = max(gap, r.Gap)
			}
			b.ReportMetric(100*gap, "worst-gap-%")
		})
	}
}
