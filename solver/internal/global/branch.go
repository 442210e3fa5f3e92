package global

import (
	"math"

	"kaplan/internal/expr"
)

// split is one side of a branching. Its weight is what the gain from it is measured against.
type split struct {
	variable, side int
	weight         float64
}

type gain struct {
	*split
	amount  float64
	settled bool
}

// branching divides one variable's span.
type branching struct {
	variable int
	parts    [2]span
	weights  [2]float64
}

// pseudocosts keep the mean gain in the bound for each unit of weight (Bénichou and others 1971).
type pseudocosts struct {
	each [][2]mean
	all  mean
}

type mean struct{ sum, count float64 }

func (p *pseudocosts) record(g gain) {
	if rate := g.amount / g.weight; expr.IsFinite(rate) && g.amount < farthest/2 {
		for _, m := range []*mean{&p.each[g.variable][g.side], &p.all} {
			m.sum, m.count = m.sum+rate, m.count+1
		}
	}
}

// merit is the expected gain beside that of an average variable.
func (p *pseudocosts) merit(b *branching) float64 {
	usual := p.all.sum / p.all.count
	if !(usual > 0) {
		usual = 1
	}
	merit := 1.0
	for side, m := range p.each[b.variable] {
		merit *= b.weights[side] * ((m.sum/usual+1)/(m.count+1) + leastMerit)
	}
	return math.Sqrt(merit)
}

// choose gives nil if no variable can be split. exact says that the solution satisfies every term.
func (w *worker) choose(n *node, r *relaxation) (best *branching, exact bool) {
	highest := 0.0
	consider := func(b *branching, merit float64) {
		if b != nil && merit > highest {
			best, highest = b, merit
		}
	}
	if r.z != nil {
		for j, v := range r.z {
			if part := v - math.Floor(v); w.integer[j] && min(part, 1-part) > wholeness && width(n.box[j]) > 0 && (j < w.decisions || best == nil) {
				b := w.cutAt(j, clamp(v, span{Lo: n.box[j].Lo, Hi: n.box[j].Hi - 1}))
				b.weights = [2]float64{part, 1 - part}
				consider(b, w.history.merit(b))
			}
		}
		if best != nil && best.variable < w.decisions {
			return best, false
		}
		blame := w.blame(r)
		fractional := best
		best, highest = nil, 0
		for _, j := range w.curved {
			if blame[j] > 0 {
				if b := w.cutNear(n.box, j, r.z[j]); b != nil {
					consider(b, blame[j]*math.Sqrt(w.history.merit(b)))
				}
			}
		}
		if best == nil {
			best = fractional
		}
		if best != nil {
			return best, false
		}
	}
	for _, j := range w.curved {
		if b := w.cutNear(n.box, j, middle(n.box[j])); b != nil {
			consider(b, w.share(n.box, j))
		}
	}
	return best, true
}

// share is how much of its first span a variable has left. An endless span counts for less as it moves out.
func (w *worker) share(b box, j int) float64 {
	u := b[j]
	if math.IsInf(width(u), 0) {
		return 1 + 1/math.Log(math.E+math.Abs(middle(u)))
	}
	return width(u) / min(width(w.root[j]), 10*(1+size(u)))
}

// blame shares each term's miss among its arguments. A miss counts for what it is worth to the bound.
func (w *worker) blame(r *relaxation) []float64 {
	worth := make([]float64, len(r.box))
	for i := len(w.rows); i < len(r.duals); i++ {
		if row := &r.rows[i]; r.duals[i] != 0 && len(row.Index) > 0 {
			worth[row.Index[0]] += math.Abs(r.duals[i] * row.Value[0])
		}
	}
	blame, priced, plain := make([]float64, len(r.box)), make([]float64, len(w.terms)), make([]float64, len(w.terms))
	var allPriced, allPlain float64
	for k := range w.terms {
		t := &w.terms[k]
		if miss := math.Abs(t.miss(r.z)); miss > satisfied*max(math.Abs(r.z[t.result]), leastSize) {
			priced[k], plain[k] = miss*worth[t.result], miss/(miss+min(width(w.root[t.result]), 1+math.Abs(r.z[t.result])))
			allPriced, allPlain = allPriced+priced[k], allPlain+plain[k]
		}
	}
	for k := range w.terms {
		if t := &w.terms[k]; plain[k] > 0 {
			args, widest := t.args, 0.0
			if t.kind == choice {
				args = args[:1]
			}
			for _, j := range args {
				widest = max(widest, w.share(r.box, j))
			}
			for _, j := range args {
				blame[j] += (priced[k]/max(allPriced, math.SmallestNonzeroFloat64) + plainShare*plain[k]/allPlain) * w.share(r.box, j) / widest
			}
		}
	}
	return blame
}

// cutNear splits a span near a value, but well inside. A pole or a test inside it comes first.
func (w *worker) cutNear(b box, j int, v float64) *branching {
	u := b[j]
	if !(width(u) > narrowest*max(size(u), leastSize)) && !math.IsInf(width(u), 0) && !w.isTest(j, u) || math.Abs(middle(u)) > outermost {
		return nil
	}
	at := middle(u)
	switch {
	case w.isTest(j, u):
		return &branching{j, [2]span{w.below(j), nonNegative}, [2]float64{0.5, 0.5}}
	case u.Lo < 0 && u.Hi > 0 && w.hasPole(j):
		at = 0
	case width(u) > vast*(1+math.Abs(v)):
		// A vast span is cut by orders of magnitude.
		if at = v + stride*(1+math.Abs(v)); u.Hi-v < v-u.Lo {
			at = v - stride*(1+math.Abs(v))
		}
	default:
		at = clamp(v+towardsMiddle*(at-v), span{Lo: u.Lo + margin*width(u), Hi: u.Hi - margin*width(u)})
	}
	if w.integer[j] {
		at = min(at, u.Hi-1)
	}
	cut := w.cutAt(j, at)
	share := w.share(b, j)
	cut.weights = [2]float64{share, share}
	return cut
}

func (f *form) cutAt(j int, at float64) *branching {
	b := &branching{variable: j, parts: [2]span{{Lo: math.Inf(-1), Hi: at}, {Lo: at, Hi: math.Inf(1)}}}
	if f.integer[j] && math.Abs(at) < farthest {
		b.parts[0].Hi, b.parts[1].Lo = math.Floor(at), math.Floor(at)+1
	}
	return b
}

func (f *form) isFirstArgument(j int, of func(*term) bool) bool {
	for _, k := range f.watchers[j] {
		if k := int(k) - len(f.rows); k >= 0 && f.terms[k].args[0] == j && of(&f.terms[k]) {
			return true
		}
	}
	return false
}

// isTest says that a variable is a test that its span leaves open.
func (f *form) isTest(j int, u span) bool {
	return u.Lo < 0 && u.Hi >= 0 && f.isFirstArgument(j, func(t *term) bool { return t.kind == choice })
}

func (f *form) hasPole(j int) bool {
	return f.isFirstArgument(j, func(t *term) bool { return t.kind == function && t.curve.pole })
}
