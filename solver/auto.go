package solver

import (
	"kaplan/solver/internal/newton"
	"kaplan/solver/internal/program"
)

// auto minimises a convex program. Each method in turn carries on from the bounds
// and the best point that the earlier ones left.
func auto(s *search, p *program.Program) ending {
	smooth := p.Smooth()
	return inTurn([]func() ending{
		func() ending { return newtonOrSimplex(s, p, smooth) },
		func() ending { return needInterior(s, p) },
		func() ending { return newtonSteps(s, p, smooth, newton.Monotone, s.interior) },
		func() ending { return finishWithCuts(s, p, smooth.Split()) },
	})
}

// newtonOrSimplex is the quick way, which settles nearly every model.
func newtonOrSimplex(s *search, p, smooth *program.Program) ending {
	if smooth.IsLinear() {
		if end := simplex(s, smooth); end != stalled {
			return end
		}
	}
	return newtonSteps(s, p, smooth, newton.PredictorCorrector, nil)
}

func inTurn(methods []func() ending) ending {
	for _, method := range methods {
		if end := method(); end != stalled {
			return end
		}
	}
	return stalled
}
