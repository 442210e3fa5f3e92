package simplex

// trial is what a few iterations change, but for the factors.
type trial struct {
	state                  []State
	basic                  []int32
	weight, reduced, duals []float64
	dualsCurrent           bool
}

// BeginTrial remembers the basis, after a solve, for EndTrial. Only bounds may change meanwhile.
func (s *Solver) BeginTrial() {
	t := &s.trial
	if s.scaledRows >= 0 && (!s.factored || s.worn()) && len(s.reduced) == len(s.state) {
		s.loadBounds()
		s.factorise()
		s.restoreDuals()
	}
	t.state, t.basic, t.weight = append(t.state[:0], s.state...), append(t.basic[:0], s.basic...), append(t.weight[:0], s.weight...)
	t.reduced, t.duals, t.dualsCurrent = append(t.reduced[:0], s.reduced...), append(t.duals[:0], s.duals...), s.dualsCurrent
	if s.factored {
		s.factors.BeginTrial()
	}
}

// EndTrial brings that basis back, as a rule without factorising it again.
func (s *Solver) EndTrial() {
	t := &s.trial
	if !s.factors.EndTrial() {
		s.dropFactors()
		copy(s.state, t.state)
		return
	}
	copy(s.state, t.state)
	copy(s.basic, t.basic)
	copy(s.weight, t.weight)
	copy(s.reduced, t.reduced)
	copy(s.duals, t.duals)
	s.dualsCurrent = t.dualsCurrent
}
