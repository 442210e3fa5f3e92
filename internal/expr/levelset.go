package expr

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"
)

// Rules for quasi-convex functions: Agrawal and Boyd 2020.

// deepestNesting is how many monotone functions are peeled off in search of a convex core.
const deepestNesting = 20

// layer is the monotone function weight·op(inner) + offset.
type layer struct {
	op             Operator // OpSum stands for the identity
	k              float64
	weight, offset float64
	signed         bool // an odd power, which takes inner of either sign
}

// peel finds n = layer(inner). The layer's domain cuts no hole in the box.
func (s *Space) peel(n Node) (l layer, inner Node, ok bool) {
	weight, term, offset := s.single(n)
	m := s.node(term)
	l = layer{op: m.op, k: m.k, weight: weight, offset: offset}
	switch m.op {
	case OpExp, OpAtan, OpNormalCDF:
		return l, m.args[0], true
	case OpLog, OpPow, OpRoot:
		u := s.of(m.args[0])
		l.signed = m.op == OpPow && m.k > 0 && isInteger(m.k) && !isEven(m.k)
		return l, m.args[0], u.bounds.Lo >= 0 || l.signed || m.needsNonNegative() && u.curvature&concave != 0
	}
	return l, 0, false
}

// direction is 1 for a rising layer and -1 for a falling one.
func (l layer) direction() float64 {
	if l.op == OpPow && l.k < 0 {
		return -math.Copysign(1, l.weight)
	}
	return math.Copysign(1, l.weight)
}

// apply gives the layer's value and slope, at the nearest point of its domain.
func (l layer) apply(inner float64) (value, slope float64) {
	if l.op == OpSum {
		return l.weight*inner + l.offset, l.weight
	}
	if (l.op == OpLog || l.op == OpPow) && !l.signed {
		inner = max(inner, 0)
	}
	value = unaryValue(l.op, l.k, inner)
	slope, _ = unaryDerivatives(l.op, l.k, inner, value)
	return l.weight*value + l.offset, l.weight * slope
}

// invert gives the inner value at which the layer takes v: infinite if it never does,
// and NaN if that value is too large or too small to be held.
func (l layer) invert(v float64) float64 {
	v = (v-l.offset)/l.weight + 0
	var inner float64
	switch {
	case l.op == OpExp:
		return math.Log(max(v, 0))
	case l.op == OpAtan && math.Abs(v) >= math.Pi/2:
		return math.Copysign(math.Inf(1), v)
	case l.op == OpAtan:
		return math.Tan(v)
	case l.op == OpNormalCDF:
		return mathext.NormalQuantile(min(max(v, 0), 1))
	case l.op == OpLog:
		inner = math.Exp(v)
	case v < 0 && !l.signed:
		return math.Copysign(math.Inf(1), -l.k)
	default:
		inner = math.Copysign(power(math.Abs(v), 1/l.k), v)
	}
	if v != 0 && !isModerate(inner) {
		return math.NaN()
	}
	return inner
}

// isModerate says that v can be squared without overflow or underflow.
func isModerate(v float64) bool { return leastModerate < math.Abs(v) && math.Abs(v) < 1/leastModerate }

// LevelSet gives a convex g with g <= 0 exactly where n <= limit, apart from points
// where n is undefined. It finds one for the quasi-convex forms that it knows.
func (s *Space) LevelSet(n Node, limit float64) (g Node, ok bool) {
	for range deepestNesting {
		switch {
		case math.IsInf(limit, 0):
			return s.Const(-math.Copysign(1, limit)), true
		case s.IsConvex(n):
			return s.Linear(1, n, -limit), true
		}
		l, inner, ok := s.peel(n)
		if !ok {
			break
		}
		inverse := l.direction() * l.invert(limit)
		if math.IsNaN(inverse) {
			break
		}
		n, limit = s.Scale(l.direction(), inner), inverse
	}
	if g, ok := s.fractionLevelSet(n, limit); ok {
		return g, true
	}
	if g, ok := s.coneLevelSet(s.Linear(1, n, -limit)); ok {
		return g, true
	}
	// A product of positive factors may have a convex or concave logarithm.
	if weight, term, offset := s.single(n); s.isPositiveProduct(term) && (limit-offset)/weight > 0 {
		direction := math.Copysign(1, weight)
		g = s.Linear(direction, s.log(term), -direction*math.Log((limit-offset)/weight))
		return g, s.IsConvex(g)
	}
	return 0, false
}

func (s *Space) isPositiveProduct(n Node) bool {
	return s.node(n).op == OpMul &&
		!slices.ContainsFunc(s.factorsOf(n), func(f factor) bool { return !s.hasNonNegativeBase(f) })
}

// fraction finds n = top/bottom + offset, with bottom never negative.
func (s *Space) fraction(n Node) (top, bottom Node, offset float64, ok bool) {
	sum := s.terms(n)
	tops := make([]Node, len(sum.args))
	for i, a := range sum.args {
		var above, below []factor
		for _, f := range s.factorsOf(a) {
			if f.power > 0 {
				above = append(above, f)
			} else {
				below = append(below, factor{f.base, -f.power})
			}
		}
		denominator := s.product(1, below)
		if len(below) == 0 || i > 0 && denominator != bottom {
			return 0, 0, 0, false
		}
		tops[i], bottom = s.product(1, above), denominator
	}
	top = s.Sum(0, sum.coefs, tops)
	if s.Range(bottom).Lo < 0 {
		top, bottom = s.Scale(-1, top), s.Scale(-1, bottom)
	}
	return top, bottom, sum.k, len(tops) > 0 && s.Range(bottom).Lo >= 0
}

func (s *Space) fractionLevelSet(n Node, limit float64) (Node, bool) {
	top, bottom, offset, ok := s.fraction(n)
	if !ok {
		return 0, false
	}
	g := s.AddScaled(top, offset-limit, bottom)
	if s.IsConvex(g) {
		return g, true
	}
	return s.coneLevelSet(g)
}

// coneLevelSet takes n <= 0 as small <= big, both never negative, and tries a root
// of both sides: x² + y² <= t² is a cone, and a·b >= 1 bounds a geometric mean.
func (s *Space) coneLevelSet(n Node) (Node, bool) {
	sum := s.terms(n)
	rising, falling := make([]float64, len(sum.coefs)), make([]float64, len(sum.coefs))
	for i, c := range sum.coefs {
		rising[i], falling[i] = max(c, 0), max(-c, 0)
	}
	small, big := s.Sum(max(sum.k, 0), rising, sum.args), s.Sum(max(-sum.k, 0), falling, sum.args)
	degrees := []float64{s.degree(big), s.degree(small)} // this may show a side's sign
	if s.Range(small).Lo < 0 || s.Range(big).Lo < 0 {
		return 0, false
	}
	for _, degree := range degrees {
		if degree > 0 {
			if g := s.AddScaled(s.power(small, 1/degree), -1, s.power(big, 1/degree)); s.IsConvex(g) {
				return g, true
			}
		}
	}
	return 0, false
}

// degree is the power of scale by which a product, or a sum of powers, grows.
func (s *Space) degree(n Node) float64 {
	if _, term, offset := s.single(n); offset == 0 {
		n = term
	}
	total := 0.0
	for _, f := range s.factorsOf(n) {
		_, p, _ := s.magnitude(f)
		total += p
	}
	return total
}

// Minimand restates an objective as a rising function of Top, which is convex, or
// of Top/Bottom, where Bottom is never negative and either convex or concave.
type Minimand struct {
	Top, Bottom Node
	IsRatio     bool
	layers      []layer
}

// IsPlain says that the objective is Top itself.
func (m Minimand) IsPlain() bool { return !m.IsRatio && len(m.layers) == 0 }

// Outer gives the objective, and its slope, for a value of Top or Top/Bottom.
func (m Minimand) Outer(inner float64) (value, slope float64) {
	value, slope = inner, 1
	for _, l := range slices.Backward(m.layers) {
		var own float64
		value, own = l.apply(value)
		slope *= own
	}
	return value, slope
}

// under adds a layer whose argument is to go in the given direction.
func (m Minimand) under(l layer) Minimand {
	m.layers = append(slices.Clip(m.layers), l, layer{op: OpSum, weight: l.direction()})
	return m
}

// Minimand finds the convex problem that minimising n amounts to, if it knows one.
func (s *Space) Minimand(n Node) (Minimand, bool) {
	var m Minimand
	for range deepestNesting {
		if s.IsConvex(n) {
			m.Top = n
			return m, true
		}
		l, inner, ok := s.peel(n)
		if !ok {
			break
		}
		m, n = m.under(l), s.Scale(l.direction(), inner)
	}
	weight, term, offset := s.single(n)
	if !s.isPositiveProduct(term) {
		return s.ratio(m, n)
	}
	l := layer{op: OpExp, weight: weight, offset: offset}
	if log := s.Scale(l.direction(), s.log(term)); s.IsConvex(log) {
		m = m.under(l)
		m.Top = log
		return m, true
	}
	if ratio, ok := s.ratio(m, n); ok {
		return ratio, true
	}
	// The square of a Sharpe ratio is a rising function of the ratio.
	l.op, l.k = OpPow, 2
	return s.ratio(m.under(l), s.Scale(l.direction(), s.power(term, 0.5)))
}

func (s *Space) ratio(m Minimand, n Node) (Minimand, bool) {
	top, bottom, offset, ok := s.fraction(n)
	if !ok || !s.IsConvex(top) || !s.IsConvex(bottom) && !s.IsConvex(s.Scale(-1, bottom)) {
		return Minimand{}, false
	}
	m.layers = append(slices.Clip(m.layers), layer{op: OpSum, weight: 1, offset: offset})
	m.Top, m.Bottom, m.IsRatio = top, bottom, true
	return m, true
}

// IsHomogeneous says that scaling x by a positive number scales n by the same.
func (s *Space) IsHomogeneous(n Node) bool {
	degrees := make([]float64, n+1) // NaN where there is none
	for id := range degrees {
		m := s.node(Node(id))
		degree := math.NaN()
		if len(m.args) > 0 {
			degree = degrees[m.args[0]]
		}
		switch {
		case m.op == OpVar || m.op == OpConst && m.k == 0:
			degree = 1
		case m.op == OpMul:
			degree += degrees[m.args[1]]
		case m.op == OpPow || m.op == OpRoot:
			degree *= m.k
		case m.k != 0 || m.op == OpCall || slices.ContainsFunc(m.args, func(a Node) bool { return degrees[a] != degree }):
			degree = math.NaN()
		case m.op == OpQuad:
			degree *= 2
		case m.op != OpSum && m.op != OpAbs && m.op != OpMax:
			degree = math.NaN()
		}
		degrees[id] = rounded(degree)
	}
	return degrees[n] == 1
}

// Zeros takes apart a sum of squares, norms or absolute values of linear forms, which is
// at most zero exactly where they all are zero. It gives those forms, or nil for any other n.
func (s *Space) Zeros(n Node) []Node {
	var forms []Node
	for pending := []Node{n}; len(pending) > 0; {
		sum := s.terms(pending[0])
		if pending = pending[1:]; sum.k != 0 || len(sum.args) == 0 || slices.Min(sum.coefs) < 0 {
			return nil
		}
		for _, a := range sum.args {
			switch term := s.node(a); {
			case term.op == OpRoot:
				pending = append(pending, term.args[0])
			case (term.op == OpAbs || term.op == OpPow && term.k > 0 && isEven(term.k)) && s.IsAffine(term.args[0]):
				forms = append(forms, term.args[0])
			default:
				return nil
			}
		}
	}
	return forms
}
