package global

import (
	"math"

	"kaplan/internal/expr"
)

// curve is a function of one variable.
type curve struct {
	value, slope func(u float64) float64
	domain       span
	// knots cut the domain into pieces on which it is monotone and bends one way. A wave has one at every quarter turn.
	knots []float64
	wave  bool
	pole  bool // at zero
	// noise is an error in its values that does not shrink with them.
	noise float64
	// bend is 1 inside a convex piece and -1 inside a concave one.
	bend func(u float64) float64
	// inverse, if not nil, gives the size of the argument that has a value.
	inverse func(v float64) float64
}

func sign(u float64) float64    { return math.Copysign(1, u) }
func upwards(float64) float64   { return 1 }
func downwards(float64) float64 { return -1 }
func against(u float64) float64 { return -sign(u) }

var (
	atZero       = []float64{0}
	exponential  = &curve{value: math.Exp, slope: math.Exp, domain: everything, bend: upwards, inverse: math.Log}
	logarithm    = &curve{value: math.Log, slope: func(u float64) float64 { return 1 / u }, domain: nonNegative, bend: downwards, inverse: math.Exp}
	positivePart = &curve{value: func(u float64) float64 { return max(u, 0) }, slope: func(u float64) float64 { return max(sign(u), 0) },
		domain: everything, knots: atZero, bend: upwards, inverse: math.Abs}
)

func density(u float64) float64 { return math.Exp(-u*u/2) / math.Sqrt(2*math.Pi) }

// curveOf gives nil for an operation that is no function of one variable.
func curveOf(o expr.Operation) *curve {
	c := &curve{value: o.Unary, domain: everything, knots: atZero, bend: against}
	switch o.Op {
	case expr.OpPow, expr.OpRoot:
		return powerCurve(o.K)
	case expr.OpExp:
		return exponential
	case expr.OpLog:
		return logarithm
	case expr.OpAbs:
		c.slope, c.bend, c.inverse = sign, upwards, math.Abs
	case expr.OpXLogX:
		c.slope, c.domain, c.knots, c.bend = func(u float64) float64 { return 1 + math.Log(u) }, nonNegative, []float64{1 / math.E}, upwards
	case expr.OpSin:
		c.slope, c.wave, c.bend = math.Cos, true, func(u float64) float64 { return -sign(math.Sin(u)) }
	case expr.OpCos:
		c.slope, c.wave, c.bend = func(u float64) float64 { return -math.Sin(u) }, true, func(u float64) float64 { return -sign(math.Cos(u)) }
	case expr.OpAtan:
		c.slope = func(u float64) float64 { return 1 / (1 + u*u) }
	case expr.OpNormalCDF:
		c.slope = density
	case expr.OpLogNormalCDF:
		c.slope, c.knots, c.bend = func(u float64) float64 { return math.Exp(-u*u/2-o.Unary(u)) / math.Sqrt(2*math.Pi) }, nil, downwards
	case expr.OpOddRoot:
		c.slope, c.inverse = func(u float64) float64 { return o.K * math.Pow(math.Abs(u), o.K-1) }, powerCurve(o.K).inverse
		c.bend = func(u float64) float64 { return sign(u) * sign(o.K-1) }
	case expr.OpCall:
		return profiled(o.Function)
	default:
		return nil
	}
	if c.wave || o.Op == expr.OpNormalCDF || o.Op == expr.OpLogNormalCDF {
		c.noise = rounding
	}
	return c
}

func power(u, p float64) float64 {
	switch p {
	case 1:
		return u
	case 2:
		return u * u
	case 3:
		return u * u * u
	case -1:
		return 1 / u
	case -2:
		return 1 / (u * u)
	}
	return math.Pow(u, p)
}

func powerCurve(p float64) *curve {
	c := &curve{value: func(u float64) float64 { return power(u, p) }, slope: func(u float64) float64 { return p * power(u, p-1) },
		domain: everything, knots: atZero, pole: p < 0, inverse: func(v float64) float64 { return power(math.Abs(v), 1/p) }}
	if p != math.Trunc(p) {
		c.domain = nonNegative
	}
	odd := math.Abs(math.Mod(p, 2)) == 1
	c.bend = func(u float64) float64 {
		if odd {
			return sign(u)
		}
		return sign(p * (p - 1))
	}
	return c
}

func profiled(fn *expr.Function) *curve {
	pieces := fn.Profile.Pieces
	c := &curve{value: fn.At, slope: fn.Profile.Slope, domain: fn.Profile.Domain, noise: inverseRounding, bend: func(u float64) float64 {
		k := 0
		for k+1 < len(pieces) && u > pieces[k].End {
			k++
		}
		return map[bool]float64{true: 1, false: -1}[pieces[k].Convex]
	}}
	for _, piece := range pieces[:len(pieces)-1] {
		c.knots = append(c.knots, piece.End)
	}
	return c
}

// mostPieces is two turns of a wave.
const mostPieces = 10

// pieces cuts the part of u that is in the domain at the knots. It fails for a long stretch of a wave.
// A zero end has the sign of its piece, so that a pole is approached from the right side.
func (c *curve) pieces(u span, into *[mostPieces]span) (pieces []span, ok bool) {
	const quarter = math.Pi / 2
	if u = meet(u, c.domain); isEmpty(u) {
		return nil, true
	}
	pieces = into[:0]
	cut := func(at float64) {
		if u.Lo < at && at < u.Hi {
			pieces, u.Lo = append(pieces, span{Lo: u.Lo, Hi: at}), at
		}
	}
	switch {
	case !c.wave:
		for _, knot := range c.knots {
			cut(knot)
		}
	case !(width(u) < (mostPieces-2)*quarter) || size(u) > farthestWave:
		return nil, false
	default:
		for k := math.Ceil(u.Lo / quarter); k*quarter < u.Hi; k++ {
			cut(k * quarter)
		}
	}
	pieces = append(pieces, u)
	for k, p := range pieces {
		if p.Lo == 0 {
			pieces[k].Lo = 0
		}
		if p.Hi == 0 {
			pieces[k].Hi = math.Copysign(0, pieces[k].Lo)
		}
	}
	return pieces, true
}

// over bounds the curve on one piece.
func (c *curve) over(piece span) span {
	values := between(c.value(piece.Lo), c.value(piece.Hi))
	switch {
	case math.IsNaN(values.Lo):
		return everything
	case c.pole && width(piece) == 0 && piece.Lo == 0:
		return nothing
	}
	return outward(span{Lo: values.Lo - c.noise, Hi: values.Hi + c.noise})
}

func (c *curve) image(u span) span {
	_, values := c.narrow(u, everything)
	return values
}

// narrow gives the parts of an argument's span and of a value's that go together.
func (c *curve) narrow(u, v span) (args, values span) {
	var room [mostPieces]span
	pieces, ok := c.pieces(u, &room)
	if !ok {
		return u, meet(v, span{Lo: -1, Hi: 1})
	}
	args, values = nothing, nothing
	for _, piece := range pieces {
		all := c.over(piece)
		reached := meet(all, v)
		if isEmpty(reached) {
			continue
		}
		if reached != all {
			piece = c.preimage(piece, all, outward(reached))
		}
		args, values = hull(args, piece), hull(values, reached)
	}
	return args, values
}

func (c *curve) preimage(piece, all, reached span) span {
	low, high := reached.Lo, reached.Hi
	lowCut, highCut := low > all.Lo, high < all.Hi
	rising := c.value(piece.Lo) < c.value(piece.Hi)
	if !rising {
		low, high, lowCut, highCut = high, low, highCut, lowCut
	}
	narrowed := piece
	if lowCut {
		narrowed.Lo = c.solve(piece, low, rising).Lo
	}
	if highCut {
		narrowed.Hi = c.solve(piece, high, rising).Hi
	}
	return span{Lo: clamp(narrowed.Lo, piece), Hi: clamp(narrowed.Hi, piece)}
}

// solve encloses the argument at which a monotone piece has a value.
func (c *curve) solve(piece span, v float64, rising bool) span {
	if c.inverse != nil {
		u := c.inverse(v)
		if piece.Hi <= 0 && c.knots != nil {
			u = -u
		}
		if !expr.IsFinite(u) || c.value(piece.Lo) == c.value(piece.Hi) {
			return piece
		}
		slack := inverseRounding * math.Abs(u)
		if c == exponential {
			slack += inverseRounding
		}
		return span{Lo: u - slack, Hi: u + slack}
	}
	for range halvings {
		at := middle(piece)
		switch value := c.value(at); {
		case !(math.Abs(value-v) > 2*(rounding+c.noise)*max(1, math.Abs(v))):
			return piece
		case value < v == rising:
			piece.Lo = at
		default:
			piece.Hi = at
		}
	}
	return piece
}

// middle gives a point inside a span, even an endless one.
func middle(u span) float64 {
	switch low, high := expr.IsFinite(u.Lo), expr.IsFinite(u.Hi); {
	case low && high:
		return u.Lo/2 + u.Hi/2
	case low && u.Lo >= 0:
		return stride * max(u.Lo, 1/stride)
	case high && u.Hi <= 0:
		return stride * min(u.Hi, -1/stride)
	}
	return 0
}
