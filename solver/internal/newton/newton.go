// Package newton takes primal-dual Newton steps on a program. The steps claim nothing:
// their points are offered, and their multipliers prove what weak duality allows.
package newton

import (
	"context"
	"errors"
	"math"

	"kaplan/solver/internal/program"
)

// Strategy says how the barrier is lowered.
type Strategy int

// The strategies.
const (
	// PredictorCorrector is Mehrotra's predictor-corrector, for convex programs.
	PredictorCorrector Strategy = iota
	// Monotone lowers the barrier in stages, and insists on descent within each.
	Monotone
	// Nonconvex is Monotone for a program that may not be convex.
	Nonconvex
)

var errUndefined = errors.New("the formulas are undefined at every start tried")

// Solver is the state of one run. Each inequality has a slack variable, so the
// iterates stay strictly within the box but need not satisfy the constraints.
type Solver struct {
	// Tangents is the program at the current point, and Y the multipliers of its rows.
	*program.Evaluator
	Y []float64
	// Gap is the duality gap that the caller needs. Far below it the equations only get
	// harder, so the steps that remain go to making the multipliers exact.
	Gap float64

	program  *program.Program
	strategy Strategy
	exact    bool // the Newton equations are exact, so no line search is needed
	system   *system
	n        int

	v           []float64 // the variables, then a slack (or the limit) for each row
	barriers    []barrier
	totalWeight float64 // of the barriers
	mu          float64 // the barrier's weight
	move        direction

	length         []float64 // the typical size of each entry of v
	objectiveScale float64   // the typical change of the objective over such a length
	curvature      []float64 // the Hessian's diagonal
	dual           []float64 // the Lagrangian's gradient, bounds aside
	penalty        []float64 // the merit function's price on each row's residual
	damping        float64   // added to the Hessian until its model can be trusted
	kktError       float64
	failures       int
	// How often a predictor-corrector run has started afresh, taken short steps in a row, and only centred.
	restarts, shortSteps, centred int
	scratch                       []float64
	weights, resistance           []float64
}

// barrier keeps one entry of v on one side of a bound.
type barrier struct {
	index int
	side  float64 // 1 above a lower bound, -1 below an upper one
	bound float64
	// slack is the distance to the bound. It is kept apart from v, whose rounding would swamp it.
	slack, multiplier float64
	weight            float64 // its product aims at so many times mu
	// linearDamping, times mu, is a slope that keeps an entry with no other bound from drifting off.
	linearDamping float64
	// The step under way, and the product slack·multiplier that it aims at.
	dSlack, dMultiplier, target float64
	closing                     bool // the last step shrank slack more than multiplier
}

// direction is a step for v, and for Y.
type direction struct{ v, y []float64 }

// New starts at the given point, moved inside the box, or at one of its own for nil.
func New(ctx context.Context, p *program.Program, start []float64, strategy Strategy) (*Solver, error) {
	e := p.NewEvaluator()
	n, m := p.Variables(), len(e.Rows)
	s := &Solver{Evaluator: e, Y: make([]float64, m), program: p, strategy: strategy, n: n,
		exact: strategy == PredictorCorrector && !p.HasCurvedSet() && p.Space.IsQuadratic(p.Objective),
		v:     make([]float64, n+m), length: make([]float64, n+m), scratch: make([]float64, n+m),
		move:      direction{make([]float64, n+m), make([]float64, m)},
		curvature: make([]float64, n), dual: make([]float64, n), penalty: make([]float64, m),
		resistance: make([]float64, n), weights: make([]float64, 1+len(p.Curves))}
	if !s.findStart(start) {
		return nil, errUndefined
	}
	var err error
	if s.system, err = newSystem(ctx, n, e.Tape.Terms, e.Rows); err != nil {
		return nil, err
	}
	s.centre(start != nil)
	return s, nil
}

// Step takes one step, and says whether another could help.
func (s *Solver) Step(ctx context.Context) bool {
	s.measure()
	if !s.factor(ctx) {
		return false
	}
	if s.kktError = s.infeasibility(); s.strategy == PredictorCorrector {
		return s.predictorCorrectorStep()
	}
	return s.monotoneStep()
}

// Complementarity is the duality gap that the barriers alone leave.
func (s *Solver) Complementarity() float64 {
	total := 0.0
	for i := range s.barriers {
		total += s.barriers[i].slack * s.barriers[i].multiplier
	}
	return total
}

func (s *Solver) meanComplementarity() float64 {
	return s.Complementarity() / max(s.totalWeight, 1)
}

func (s *Solver) isEquality(row int) bool { return s.Rows[row].Lower == s.Rows[row].Upper }

// residual is by how much a row's value differs from its slack.
func (s *Solver) residual(row int) float64 { return s.Activity[row] - s.v[s.n+row] }

// setRowMultipliers sets each inequality's multiplier from its barriers, which keeps its sign right.
func (s *Solver) setRowMultipliers() {
	for i := range s.Y {
		if !s.isEquality(i) {
			s.Y[i] = 0
		}
	}
	for i := range s.barriers {
		if b := &s.barriers[i]; b.index >= s.n {
			s.Y[b.index-s.n] -= b.side * b.multiplier
		}
	}
}

// measure finds the Lagrangian's derivatives and the scales of the current point.
func (s *Solver) measure() {
	s.weights[0] = 1
	copy(s.weights[1:], s.Y[len(s.program.Rows):])
	s.Tape.Hessian(s.weights)
	s.system.hessianDiagonal(s.curvature)
	s.measureLengths()
	copy(s.dual, s.Gradient)
	for i, y := range s.Y {
		program.Normal(&s.Rows[i]).AddTo(s.dual, y)
	}
	s.objectiveScale = max(s.meanComplementarity(), tiny)
	for j, g := range s.Gradient {
		s.objectiveScale = max(s.objectiveScale, math.Abs(g)*s.length[j])
	}
}

func (s *Solver) measureLengths() {
	for j, size := range s.program.Sizes() {
		s.length[j] = max(size, math.Abs(s.v[j]))
	}
	for i := range s.Rows {
		length := program.Normal(&s.Rows[i]).AbsDot(s.length)
		if i >= len(s.program.Rows) {
			length = max(length, s.Tape.Size(i-len(s.program.Rows)+1))
		}
		if s.length[s.n+i] = length; length == 0 {
			s.length[s.n+i] = 1
		}
	}
}

// factor sets up and factorises the equations, damping them until they describe a minimum.
func (s *Solver) factor(ctx context.Context) bool {
	stiffness := s.scratch
	clear(stiffness)
	for i := range s.barriers {
		b := &s.barriers[i]
		stiffness[b.index] += b.multiplier / b.slack
	}
	for i := range s.Rows {
		if s.system.diagonal[s.n+i] = 0; !s.isEquality(i) {
			s.system.diagonal[s.n+i] = 1 / max(stiffness[s.n+i], tiny)
		}
	}
	return s.factorDamped(ctx, stiffness[:s.n])
}

func (s *Solver) factorDamped(ctx context.Context, stiffness []float64) bool {
	sys, strongest := s.system, s.objectiveScale
	for j, h := range s.curvature {
		strongest = max(strongest, math.Abs(h)*s.length[j]*s.length[j])
	}
	resistance, softness := s.resistance, regularisation
	if s.exact {
		softness = exactRegularisation
	}
	for j, length := range s.length[:s.n] {
		sys.shift[j], sys.weight[j] = regularisation*s.objectiveScale/(length*length), length/s.objectiveScale
		resistance[j] = 1 / (math.Abs(s.curvature[j]) + stiffness[j] + sys.shift[j])
	}
	for i := range s.Rows {
		length, compliance := s.length[s.n+i], 0.0
		for k, j := range s.Rows[i].Index {
			compliance += s.Rows[i].Value[k] * s.Rows[i].Value[k] * resistance[j]
		}
		sys.shift[s.n+i], sys.weight[s.n+i] = softness*length*length/strongest+rowShift*compliance, 1/length
	}
	for range 40 {
		for j := range s.n {
			sys.diagonal[j] = stiffness[j] + s.damping*s.objectiveScale/(s.length[j]*s.length[j])
		}
		minimum, err := sys.factors.factor(ctx, s.strategy == Nonconvex)
		if ctx.Err() != nil {
			return false
		}
		if err == nil && (minimum || s.strategy != Nonconvex) {
			return true
		}
		s.damping = max(8*s.damping, leastDamping)
	}
	return false
}

// RowSize is the typical size of a row's terms.
func (s *Solver) RowSize(row int) float64 { return s.length[s.n+row] }

// Residual measures how far the point and multipliers were, before the last step, from
// satisfying the equations of an optimum, in the objective's units.
func (s *Solver) Residual() float64 { return s.kktError }
