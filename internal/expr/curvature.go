package expr

import (
	"math"
	"slices"
)

// The composition rules of disciplined convex programming: Grant, Boyd and Ye 2006.

// curvature is what is proved of a function over the box, within its domain. A
// proof also shows that domain to be convex.
type curvature uint8

const (
	unknown curvature = 0
	convex  curvature = 1
	concave curvature = 2
	affine            = convex | concave
)

// scaled gives the curvature of a multiple.
func (c curvature) scaled(weight float64) curvature {
	if weight < 0 {
		return c&convex<<1 | c&concave>>1
	}
	return c
}

// longestMonomial is the most factors whose curvature is looked at together.
const longestMonomial = 5000

// IsAffine says whether n is linear, apart from a constant.
func (s *Space) IsAffine(n Node) bool { return s.of(n).curvature == affine }

// Jumps says whether n holds an IF or a rounding, so that it may be discontinuous.
func (s *Space) Jumps(n Node) bool { return s.of(n).jumps }

// Opaque names a Function in n of which nothing is known but its values, or is empty.
func (s *Space) Opaque(n Node) string {
	if fn := s.of(n).opaque; fn != nil {
		return fn.Name
	}
	return ""
}

// IsConvex says whether n is proved convex over the box.
func (s *Space) IsConvex(n Node) bool {
	return s.of(n).curvature&convex != 0 || s.convexPieces(n) != nil
}

// deriveCurvature applies the rules of composition. It must build no nodes.
func (s *Space) deriveCurvature(id Node) curvature {
	switch n := s.node(id); n.op {
	case OpConst, OpVar:
		return affine
	case OpSum:
		return s.sumCurvature(&n)
	case OpMax, OpLogSumExp:
		c := convex
		for _, a := range n.args {
			c &= s.facts[a].curvature
		}
		return c
	case OpQuad:
		return s.quadCurvature(&n)
	case OpIf, OpFloor, OpOddRoot:
		return unknown
	case OpCall:
		u := s.facts[n.args[0]]
		outer, slope := n.fn.shape(u.bounds)
		if u.curvature == affine || slope != 0 {
			return outer & u.curvature.scaled(slope)
		}
		return unknown
	case OpRoot:
		return convex
	case OpMul:
		if s.facts[id].factors > longestMonomial {
			return unknown
		}
		return s.productCurvature(s.factorsOf(id))
	default:
		c := compose(n.op, n.k, s.facts[n.args[0]])
		if c == unknown && n.op == OpPow {
			return s.monomialCurvature(s.factorsOf(id))
		}
		return c
	}
}

func (s *Space) sumCurvature(sum *node) curvature {
	all, others := affine, affine
	for i, a := range sum.args {
		if c := s.facts[a].curvature.scaled(sum.coefs[i]); c != affine {
			all &= c
			if !s.isQuadraticTerm(a) {
				others &= c
			}
		}
	}
	if all != unknown || others == unknown {
		return all
	}
	// A sum that is linear only by cancellation keeps its curved terms, so it does not count as affine.
	if c := others & s.formCurvature(selectTerms(sum, s.isQuadraticTerm)); c != affine {
		return c
	}
	return convex
}

// compose gives the curvature of op(u).
func compose(op Operator, k float64, u facts) curvature {
	outer, slope := shape(op, k, u.bounds)
	if u.curvature == affine {
		return outer
	}
	if n := (node{op: op, k: k}); n.needsNonNegative() && u.bounds.Lo < 0 && u.curvature != concave {
		return unknown // where a convex argument is positive is no convex set
	}
	if slope == 0 {
		return unknown
	}
	return outer & u.curvature.scaled(slope)
}

// shape gives the curvature of op over u, and the sign of its slope; 0 if that varies.
func shape(op Operator, k float64, u Interval) (curvature, float64) {
	side := 0.0
	if u.Lo >= 0 {
		side = 1
	} else if u.Hi <= 0 {
		side = -1
	}
	switch op {
	case OpExp:
		return convex, 1
	case OpLog, OpLogNormalCDF:
		return concave, 1
	case OpAbs:
		return convex, side
	case OpXLogX:
		return convex, sign(unaryRange(OpLog, 0, u).plus(point(1)))
	case OpPow:
		return powerShape(k, side)
	case OpSin, OpCos:
		_, slope, second := unaryJet(op, k, u)
		return bent(second), sign(slope)
	}
	// The arc tangent and the normal distribution are S-shaped.
	return bent(u.scaled(-1)), 1
}

func powerShape(p, side float64) (curvature, float64) {
	switch {
	case side > 0 || !isInteger(p):
		return convex.scaled(p * (p - 1)), math.Copysign(1, p)
	case side < 0 && isEven(p):
		return convex, -math.Copysign(1, p)
	case side < 0:
		return concave, math.Copysign(1, p)
	case p > 0 && isEven(p):
		return convex, 0
	}
	return unknown, 0
}

func sign(r Interval) float64 {
	switch {
	case r.Lo >= 0:
		return 1
	case r.Hi <= 0:
		return -1
	}
	return 0
}

// bent gives the curvature of a function with this second derivative.
func bent(second Interval) curvature {
	if !second.hasOneSign() {
		return unknown
	}
	return convex.scaled(sign(second))
}

func (s *Space) productCurvature(factors []factor) curvature {
	if len(factors) == 2 && factors[0].power == 1 && factors[1].power == 1 {
		u, v := factors[0].base, factors[1].base
		if s.IsAffine(u) && s.IsAffine(v) {
			if slope, _, ok := s.proportional(u, v); ok {
				return convex.scaled(slope)
			}
			return unknown
		}
		if c := s.entropyCurvature(u, v) | s.entropyCurvature(v, u); c != unknown {
			return c
		}
	}
	return s.monomialCurvature(factors)
}

// entropyCurvature knows u·(c + w·ln u - Σ w'·ln v) for concave v and Σ w' <= w,
// which is a sum of relative entropies.
func (s *Space) entropyCurvature(u, logs Node) curvature {
	if !s.IsAffine(u) {
		return unknown
	}
	own, rising, falling := 0.0, 0.0, 0.0
	sum := s.terms(logs)
	for i, a := range sum.args {
		log := s.node(a)
		if log.op != OpLog || s.facts[log.args[0]].curvature&concave == 0 {
			return unknown
		}
		if slope, offset, ok := s.proportional(log.args[0], u); ok && slope > 0 && offset == 0 {
			own += sum.coefs[i]
		} else {
			rising, falling = rising+max(sum.coefs[i], 0), falling+max(-sum.coefs[i], 0)
		}
	}
	switch {
	case own > 0 && rising == 0 && falling <= own*(1+exponentSlack):
		return convex
	case own < 0 && falling == 0 && rising <= -own*(1+exponentSlack):
		return concave
	}
	return unknown
}

// monomialCurvature knows the concave products (Cobb-Douglas) and the convex ones
// (reciprocals, and one power over the others, as in quadratic over linear).
func (s *Space) monomialCurvature(factors []factor) curvature {
	result, overall := affine, 1.0
	var above, below float64
	var numerators, exponentials int
	for _, f := range factors {
		if n := s.node(f.base); n.op == OpExp {
			result &= s.facts[n.args[0]].curvature & convex
			exponentials++
			continue
		}
		c, p, side := s.magnitude(f)
		overall *= side
		if p > 0 {
			result &= c
			above += p
			numerators++
		} else if below -= p; c&concave == 0 {
			return unknown
		}
	}
	switch {
	case overall == 0:
		return unknown
	case exponentials == 0 && below == 0 && above <= 1+exponentSlack:
		return (result & concave).scaled(overall)
	case numerators == 0 || numerators == 1 && exponentials == 0 && above >= 1+below-exponentSlack:
		return (result & convex).scaled(overall)
	}
	return unknown
}

// magnitude restates f as side·m^p for a non-negative m of the curvature given.
// The side is 0 if f may have either sign.
func (s *Space) magnitude(f factor) (m curvature, p, side float64) {
	switch order := s.order(f.base); {
	case order > 1:
		return convex, f.power * order, 1
	case order != 0:
		return concave, f.power * order, 1
	}
	switch base := s.of(f.base); {
	case base.bounds.Lo >= 0:
		return base.curvature, f.power, 1
	case !isInteger(f.power) && base.curvature&concave != 0:
		return base.curvature, f.power, 1
	case isInteger(f.power) && base.bounds.Hi <= 0:
		return base.curvature.scaled(-1), f.power, power(-1, f.power)
	case isEven(f.power) && base.curvature == affine:
		return convex, f.power, 1
	}
	return unknown, f.power, 0
}

// order gives the ρ for which n^(1/ρ) is a norm (ρ > 1) or a concave CES mean
// (ρ < 1) of well-behaved arguments, or 0. Such an n is never negative.
func (s *Space) order(n Node) float64 {
	if op := s.node(n).op; op != OpSum && op != OpQuad || s.IsAffine(n) {
		return 0
	}
	order, known := s.orders[n]
	if !known {
		sum := s.terms(n)
		order = s.termwiseOrder(sum)
		if order == 0 && s.facts[n].curvature == convex && s.isQuadratic(sum) && s.isNonNegativeQuadratic(sum) {
			order = 2
		}
		if s.orders[n] = order; order != 0 {
			s.facts[n].bounds = s.facts[n].bounds.meet(nonNegative)
		}
	}
	return order
}

func (s *Space) termwiseOrder(sum *node) float64 {
	if sum.k < 0 || slices.Min(sum.coefs) < 0 {
		return 0
	}
	order := 0.0
	for _, a := range sum.args {
		p := s.termOrder(a)
		if p == 0 || order != 0 && p != order {
			return 0
		}
		order = p
	}
	return order
}

func (s *Space) termOrder(term Node) float64 {
	n := s.node(term)
	if n.op == OpQuad && s.facts[term].bounds.Lo >= 0 {
		return 2
	}
	if n.op != OpPow {
		return 0
	}
	u := s.facts[n.args[0]]
	defined := u.bounds.Lo >= 0 || !isInteger(n.k) && u.curvature&concave != 0
	if n.k > 1 && (u.curvature == affine && isEven(n.k) || defined && u.curvature&convex != 0) ||
		n.k < 1 && defined && u.curvature&concave != 0 {
		return n.k
	}
	return 0
}

// JointCurvature is 1 if n is convex in several variables, and -1 if it is concave, where that
// does not follow from the curvature of each operation in it by itself. Otherwise it is 0.
func (s *Space) JointCurvature(n Node) float64 {
	f, m := s.of(n), s.node(n)
	if f.curvature != convex && f.curvature != concave || f.jumps || f.variable != manyVariables && m.op != OpSum && m.op != OpMul {
		return 0
	}
	joint := m.op == OpMul || m.op == OpRoot || m.op == OpQuad || m.op == OpLogSumExp
	for k := 0; m.op == OpSum && k < len(m.args); k++ {
		wanted := f.curvature
		if m.coefs[k] < 0 {
			wanted ^= affine
		}
		joint = joint || s.of(m.args[k]).curvature&wanted == 0
	}
	if !joint {
		return 0
	}
	return map[curvature]float64{convex: 1, concave: -1}[f.curvature]
}
