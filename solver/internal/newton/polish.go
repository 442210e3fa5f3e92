package newton

import (
	"context"
	"math"
	"slices"
)

// Solution polishing, as in Stellato and others 2020, from the indicators of El-Bakry, Tapia
// and Zhang 1994.

// polishSteps is the most Newton steps on the guessed constraints.
const polishSteps = 12

// Polish guesses which bounds and constraints bind, drops the others, and solves for the
// point and multipliers that meet them exactly. A right guess gives clean zeros and
// full precision. It calls visit at that point, and then returns to where it was.
func (s *Solver) Polish(ctx context.Context, visit func()) {
	v, y, damping := slices.Clone(s.v), slices.Clone(s.Y), s.damping
	defer func() {
		s.v, s.Y, s.damping = v, y, damping
		s.restore()
		s.Differentiate()
	}()
	held := s.holdBinding()
	s.damping = 0
	last := math.Inf(1)
	for step := range polishSteps {
		s.measure()
		size, ok := s.polishStep(ctx, held, step == 0 || s.strategy == Nonconvex)
		if !ok {
			return
		}
		if s.exact || size < polishedMove || step >= 3 && size > last/3 {
			break
		}
		last = size
	}
	visit()
}

// holdBinding puts the entries of v that seem to bind on their bounds, and marks them.
func (s *Solver) holdBinding() []bool {
	held, inside := make([]bool, len(s.v)), slices.Clone(s.v[:s.n])
	for i := range s.barriers {
		if b := &s.barriers[i]; b.closing && b.slack < activeSlack*s.length[b.index] {
			held[b.index], s.v[b.index] = true, b.bound
		}
	}
	for i := range s.Rows {
		if held[s.n+i] = held[s.n+i] || s.isEquality(i); !held[s.n+i] {
			s.Y[i] = 0
		}
	}
	if !s.Evaluate(s.v[:s.n]) || !s.Differentiate() { // a slope is infinite on a bound
		copy(s.v, inside)
		s.restore()
		s.Differentiate()
	}
	return held
}

// polishStep returns the largest relative move.
func (s *Solver) polishStep(ctx context.Context, held []bool, refactor bool) (size float64, ok bool) {
	rhs, stiffness := s.move.v, s.scratch[:s.n]
	for j, d := range s.dual {
		if rhs[j], stiffness[j] = -d, 0; held[j] {
			rhs[j], stiffness[j] = 0, rigid*s.objectiveScale/(s.length[j]*s.length[j])
		}
	}
	for i := range s.Rows {
		k := s.n + i
		if rhs[k] = -s.residual(i); !held[k] {
			rhs[k] = 0
		}
		if s.system.diagonal[k] = 0; !held[k] {
			s.system.diagonal[k] = rigid * s.length[k] * s.length[k] / s.objectiveScale
		}
	}
	if refactor && !s.factorDamped(ctx, stiffness) {
		return 0, false
	}
	s.system.solve(rhs, noise)
	box := s.program.Space
	for k, d := range rhs {
		switch {
		case k < s.n && !held[k]:
			s.v[k] = min(max(s.v[k]+d, box.Lower[k]), box.Upper[k])
			size = max(size, math.Abs(d)/s.length[k])
		case k >= s.n && held[k]:
			s.Y[k-s.n] += d
		}
	}
	return size, s.Evaluate(s.v[:s.n]) && s.Differentiate()
}
