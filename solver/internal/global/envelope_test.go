package global

import (
	"math"
	"math/rand/v2"
	"testing"

	"kaplan/internal/expr"
)

func everyCurve() []*curve {
	curves := []*curve{positivePart, curveOf(expr.Operation{Op: expr.OpOddRoot, K: 1.0 / 3})}
	for _, op := range []expr.Operator{expr.OpExp, expr.OpLog, expr.OpAbs, expr.OpXLogX, expr.OpSin, expr.OpCos, expr.OpAtan, expr.OpNormalCDF, expr.OpLogNormalCDF} {
		curves = append(curves, curveOf(expr.Operation{Op: op}))
	}
	for _, p := range []float64{-3, -2, -1, -0.5, 0.3, 0.5, 1.5, 2, 3, 4, 5} {
		curves = append(curves, powerCurve(p))
	}
	return curves
}

// spanAround may be narrow, wide, endless, or end at zero.
func spanAround(random *rand.Rand, v float64) span {
	reach := func() float64 {
		return []float64{0, math.Abs(v), math.Inf(1), random.Float64() * 1e-4, random.Float64(), random.Float64() * 4, random.Float64() * 50}[random.IntN(7)]
	}
	return span{Lo: v - reach(), Hi: v + reach()}
}

// expectKept checks that neither the envelope nor propagation loses a point that satisfies the term.
func expectKept(t *testing.T, random *rand.Rand, tm term, z []float64) {
	t.Helper()
	f := &form{terms: []term{tm}, integer: make([]bool, len(z))}
	for _, v := range z {
		f.box = append(f.box, spanAround(random, v))
	}
	f.index()
	if p := (propagator{form: f}); !p.propagate(f.box, nil) {
		t.Fatalf("%v was lost with its whole box", z)
	}
	for j, v := range z {
		if !holds(f.box[j], v) {
			t.Fatalf("%v is outside %v", z, f.box)
		}
	}
	for _, row := range tm.envelope(nil, f.box) {
		if slack := 1e-15 * row.Magnitude(z); row.Activity(z) < row.Lower-slack || row.Activity(z) > row.Upper+slack {
			t.Fatalf("in %v, %+v cuts off %v", f.box, row, z)
		}
	}
}

func TestNoEnvelopeOrNarrowingLosesAPoint(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() float64 { return random.NormFloat64() * math.Pow(10, float64(random.IntN(4)-2)) }
	for range 3000 {
		for _, c := range everyCurve() {
			if u := draw(); holds(c.domain, u) && expr.IsFinite(c.value(u)) {
				expectKept(t, random, term{kind: function, args: []int{1}, curve: c}, []float64{c.value(u), u})
			}
		}
		x, y, test := draw(), draw(), draw()
		expectKept(t, random, term{kind: product, args: []int{1, 2}}, []float64{x * y, x, y})
		expectKept(t, random, term{kind: largest, args: []int{1, 2}}, []float64{max(x, y), x, y})
		expectKept(t, random, term{kind: choice, args: []int{1, 2, 3}}, []float64{map[bool]float64{true: x, false: y}[test >= 0], test, x, y})
		expectKept(t, random, term{kind: polynomial, args: []int{1}, monomials: []monomial{{y, 4}, {-3, 1}, {test, -1}}}, []float64{y*x*x*x*x - 3*x + test/x, x})
	}
}

func TestEnvelopesCloseOnTheirCurves(t *testing.T) {
	for k, c := range everyCurve() {
		var room [mostPieces]span
		pieces, _ := c.pieces(span{Lo: 0.699, Hi: 0.701}, &room)
		for _, side := range []float64{1, -1} {
			if l := c.support(side, pieces, 0.7); !(side*c.value(0.7)-l.intercept-0.7*l.slope < 1e-4) {
				t.Errorf("curve %d has the line %v on side %v", k, l, side)
			}
		}
	}
}
