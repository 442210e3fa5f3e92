// Package pdhg nears the optimal face of a linear program by primal-dual hybrid gradient steps (Chambolle and
// Pock 2011), reflected and drawn towards an anchor that each restart moves (Lu and Yang 2024). It factorises
// nothing, so a step takes time in proportion to the matrix. The matrix is rounded to single precision, which
// leaves about seven digits. The simplex takes over from there.
package pdhg

import (
	"context"
	"math"
	"runtime"

	"gonum.org/v1/gonum/floats"

	"kaplan/internal/lp/barrier"
)

// None of these can change an answer, which the simplex gives.
const (
	// SetUpSteps is about how many steps take as long as New.
	SetUpSteps = 60
	// stepLength is just short of what a matrix of norm one allows.
	stepLength = 0.998
	// Steps come in batches. Each run up to a restart is over half as long as all before it; restarts on
	// progress gained nothing.
	batch, growth = 40, 0.56
	// weightChange limits that of a restart. Once one side is at rest, the weight would run away.
	weightChange = 3
	// From patientSteps on, an error above slowest over the count of steps shows that they are getting nowhere.
	patientSteps, slowest = 1000, 200
)

// Solver holds the point reached.
type Solver struct {
	Count int     // of steps
	Error float64 // the largest of the relative residuals and the relative gap

	problem                        *barrier.Problem
	primal, dual                   *side
	columns, columnPlace, rowPlace []int32
	weight                         float64 // the dual step's length is weight² times the primal one's
	work                           int
}

// StepWork is about the nanoseconds of one step.
func StepWork(p *barrier.Problem) int {
	entries := 0
	for _, column := range p.Columns {
		entries += len(column)
	}
	return (2*entries+len(p.Columns)-2*p.Rows)*3/5 + 100
}

// Advance takes steps up to the next restart. It gives false if it was stopped, or if more would be in vain.
func (s *Solver) Advance(ctx context.Context, account barrier.Account) bool {
	var cores pair
	if s.work >= sharedWork && runtime.GOMAXPROCS(0) > 1 {
		go cores.help()
		defer cores.state.Store(dismissed)
	}
	x, y, primalStep, dualStep := s.primal, s.dual, stepLength/s.weight, stepLength*s.weight
	x.setOut(primalStep)
	y.setOut(dualStep)
	steps, kept := batch*(1+int(growth*float64(s.Count)/batch)), float32(0)
	for k := range steps {
		if k%batch == 0 && (ctx.Err() != nil || !account.Spend(batch*s.work)) {
			return false
		}
		if kept = float32(k) / float32(k+1); k == steps-1 {
			copy(x.before, x.offset)
			copy(y.before, y.offset)
		}
		cores.step(x, y.offset, kept, kept*float32(primalStep))
		cores.step(y, x.offset, kept, float32(dualStep))
	}
	// With this weight the two sides would have gone equally far (Applegate and others 2021).
	if ratio := y.moveAnchor(kept) / x.moveAnchor(kept); ratio > 0 && !math.IsInf(ratio, 0) {
		s.weight = min(max(ratio, s.weight/weightChange), s.weight*weightChange)
	}
	s.Count += steps
	s.measure()
	return s.Error*float64(s.Count) <= slowest || s.Count < patientSteps && !math.IsNaN(s.Error)
}

// measure finds the slopes and the error at the anchor.
func (s *Solver) measure() {
	x, y := s.primal, s.dual
	x.findSlopes(y.anchor)
	y.findSlopes(x.anchor)
	dualResidual, dualGap := x.unrest()
	primalResidual, primalGap := y.unrest()
	s.Error = max(primalResidual/y.size(), dualResidual/x.size(), math.Abs(primalGap+dualGap)/(1+2*math.Abs(floats.Dot(x.gain, x.anchor))))
}
