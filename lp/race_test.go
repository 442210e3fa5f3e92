package lp

import (
	"math/rand/v2"
	"testing"
)

// A script is the pieces of work that a runner will do, and what it expects after each, if anything.
type script []struct{ work, expects int }

// play gives the runners their turns in a random order, and names the winner.
func play(t *testing.T, turns *rand.Rand, scripts [2]script) int {
	t.Helper()
	f := new(referee)
	runners := [2]*runner{&f.dual, &f.inside}
	for _, r := range runners {
		r.enter(t.Context(), f, 1)
	}
	for len(scripts[0])+len(scripts[1]) > 0 {
		k := turns.IntN(2)
		switch r, rest := runners[k], scripts[k]; {
		case len(rest) == 0:
		case !r.Spend(rest[0].work):
			scripts[k] = nil
		default:
			if scripts[k] = rest[1:]; rest[0].expects > 0 {
				r.Expect(rest[0].expects)
			}
			if len(rest) == 1 {
				r.arrive(Solution{Status: Optimal})
			}
		}
	}
	if f.winner() == &f.dual {
		return 0
	}
	return 1
}

func TestTheWinnerDoesNotDependOnWhoRunsWhen(t *testing.T) {
	random, wins := rand.New(rand.NewPCG(1, 2)), [2]int{}
	for round := range 500 {
		var scripts [2]script
		for k := range scripts {
			scripts[k] = make(script, 1+random.IntN(8))
			for at := range scripts[k] {
				scripts[k][at].work, scripts[k][at].expects = 1+random.IntN(5), random.IntN(2)*random.IntN(20)
			}
		}
		first := play(t, random, scripts)
		for range 20 {
			if play(t, random, scripts) != first {
				t.Fatalf("round %d: either may win %v", round, scripts)
			}
		}
		wins[first]++
	}
	if min(wins[0], wins[1]) < 100 {
		t.Errorf("the wins fall %v", wins)
	}
}
