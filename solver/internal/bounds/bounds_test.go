package bounds

import (
	"math"
	"testing"
)

// plain bounds the first entry of a point, whose second is its noise. A negative one is infeasible.
func plain(t *testing.T) *Bounds {
	return New(t.Context(), Rules{Gap: &Gap{Relative: DefaultGap, Scale: func() float64 { return 1 }},
		Check: func(x []float64) (Point, bool) { return Point{X: x, Value: x[0], Noise: x[1]}, x[0] >= 0 }})
}

func never([]float64, float64) bool { return false }

func TestTheStatusFollowsFromWhatWasProved(t *testing.T) {
	for name, c := range map[string]struct {
		act    func(b *Bounds)
		convex bool
		status Status
		proof  Proof
		upper  float64
	}{
		"a point alone":           {act: func(b *Bounds) { b.Offer([]float64{2, 0}) }, status: StatusLocal, upper: 2},
		"the same, if convex":     {act: func(b *Bounds) { b.Offer([]float64{2, 0}) }, convex: true, status: StatusLimit, upper: 2},
		"bounds that meet":        {act: func(b *Bounds) { b.Offer([]float64{2, 0}); b.Prove(2, BySearch) }, status: StatusOptimal, proof: BySearch, upper: 2},
		"a bound with no proof":   {act: func(b *Bounds) { b.Offer([]float64{2, 0}); b.Prove(2, NoProof) }, status: StatusLocal, upper: 2},
		"a disputed point":        {act: func(b *Bounds) { b.Offer([]float64{2, 0}); b.Prove(2, ByRange); b.Dispute(3) }, convex: true, status: StatusLocal, upper: 3},
		"a bound that is beaten":  {act: func(b *Bounds) { b.Prove(3, ByRange); b.Offer([]float64{2, 0}) }, status: StatusLocal, upper: 2},
		"a point that fails":      {act: func(b *Bounds) { b.Offer([]float64{-1, 0}); b.ProveInfeasible(ByRange, nil) }, status: StatusInfeasible, proof: ByRange, upper: math.Inf(1)},
		"infeasible, but a point": {act: func(b *Bounds) { b.ProveInfeasible(ByRange, nil); b.Offer([]float64{2, 0}) }, status: StatusLocal, upper: 2},
		"a lead that is noise":    {act: func(b *Bounds) { b.Offer([]float64{1, 5}); b.Offer([]float64{2, 0}) }, status: StatusLocal, upper: 2},
	} {
		b := plain(t)
		c.act(b)
		b.Record("step", 0, nil)
		got := b.Conclude(c.convex, never)
		if got.Status != c.status || got.Proof != c.proof || got.Upper != c.upper {
			t.Errorf("%s: %s by %q at %v", name, got.Status, got.Proof, got.Upper)
		}
		if c.proof == NoProof && !math.IsInf(max(got.Lower, got.History[0].Lower), -1) {
			t.Errorf("%s: a bound is shown with no proof: %+v", name, got)
		}
	}
}
