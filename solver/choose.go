package solver

import (
	"cmp"
	"context"
	"math"

	"kaplan/model"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/convex"
	"kaplan/solver/internal/diagnose"
	"kaplan/solver/internal/enumerate"
	"kaplan/solver/internal/global"
	"kaplan/solver/internal/integer"
	"kaplan/solver/internal/local"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/tour"
	"kaplan/solver/internal/verify"
)

// search chooses the methods from what was proved of the model, and runs them.
func (s *run) search() {
	b := s.bounds
	if s.HasCrossedBounds() {
		b.ProveInfeasible(bounds.ByRange, nil)
		return
	}
	s.ProveFloor(b)
	if _, level := s.Model.Graph.Constant(s.Model.Objective); level && verify.SavedPoint(s.Model) != nil {
		b.Offer(verify.SavedPoint(s.Model)) // no point is better, so the user's own stays
	}
	switch {
	case !s.analysis.Certified:
	case s.HasIntegers():
		s.isConvex = s.tree(s.WithWholeTotals(b.Context()), verify.SavedPoint(s.Model), 0).Solve(b)
	default:
		s.isConvex = convex.Solve(b, s.Reformulation, s.method())
	}
	if b.IsOpen() {
		s.ProveRange(b)
	}
	if !s.isConvex {
		s.searchWithoutConvexity()
	}
	diagnose.TryRays(b, s.Reformulation)
}

// searchWithoutConvexity gives the boxes a first turn, which settles most small models, before the costlier search for points.
func (s *run) searchWithoutConvexity() {
	b := s.bounds
	points := func() { local.Search(b, s.Reformulation, s.options.Interior, s.options.Gap) }
	plans := enumerate.New(b, s.Reformulation)
	allPlans := func() { plans.Run(allowance / 8) }
	if plans.Run(allowance / 800); b.IsOpen() {
		s.searchTour()
	}
	if !b.IsOpen() {
		return
	}
	lifted := s.Lift(b.Context())
	if lifted != nil && lifted.IsConvex() {
		s.lifted = lifted
		b.InTurn(func() {
			firstTurn := allowance / 80
			if !lifted.Program.IsLinear() { // the search for points is slow on these
				firstTurn = allowance / 8
			}
			if lifted.Program.Variables() <= quickTree {
				s.tree(lifted, nil, firstTurn).Solve(b)
			}
		}, points, allPlans, func() { s.searchLifted(lifted) }, s.refuteConvexPart)
		return
	}
	descend := local.Descent(b, s.Reformulation, s.options.Gap)
	s.boxes = global.New(b, s.Reformulation, descend)
	if s.boxes == nil && lifted != nil {
		s.boxes = global.New(b, lifted, func(start []float64) { descend(start[:len(s.Model.Variables)]) })
	}
	if s.boxes == nil || s.options.Method != Auto {
		b.InTurn(points, allPlans, s.refuteConvexPart)
		return
	}
	if s.options.Geometry {
		b.Drawn = len(s.Model.Variables)
	}
	const seconds = 10
	firstTurn := global.Second / 16.0
	switch {
	case !s.boxes.IsSmall():
		firstTurn = 0
	case s.HasIntegers() && !s.Jumps(): // the search for whole points is slow, and the boxes are good at it
		firstTurn = 3 * global.Second
	}
	work := float64(seconds * global.Second)
	if s.options.TimeLimit > 0 {
		work = math.Inf(1)
	}
	b.InTurn(func() {
		b.OfferPrices(nil)
		descend(local.Starts(s.Reformulation, s.options.Interior)[0])
		global.ProveRatio(b, s.Reformulation)
		b.Record("local", 0, nil)
	}, func() { s.boxes.Search(firstTurn) }, points, func() {
		diagnose.TryRays(b, s.Reformulation)
		global.ProveRatio(b, s.Reformulation)
	}, func() { global.ProveConvexPart(b, s.Reformulation) }, s.liftWithinIncumbent, allPlans,
		func() { s.boxes.Search(work) }, s.refuteConvexPart)
}

// quickTree is the most variables of a tree that is tried before the search for points.
const quickTree = 1000

// allowance is the work that a model which is not convex gets when there is no time limit:
// about ten seconds' worth, in nanoseconds.
const allowance = 8e9

func (s *run) searchTour() {
	t := tour.Find(s.bounds.Context(), s.Reformulation)
	if s.isTour = t != nil; s.isTour && s.options.TimeLimit > 0 {
		t.Solve(s.bounds, 0)
	} else if s.isTour {
		t.Solve(s.bounds, allowance)
	}
}

// searchLifted searches a model that added binaries make convex.
func (s *run) searchLifted(lifted *reformulate.Reformulation) {
	work := allowance
	if s.options.TimeLimit > 0 {
		work = 0
	}
	s.tree(lifted, s.bounds.Incumbent(), work).Solve(s.bounds)
}

// liftWithinIncumbent tries again with the bounds that the best point's value implies, which a test may have lacked.
func (s *run) liftWithinIncumbent() {
	b := s.bounds
	if b.Incumbent() == nil || !s.Jumps() {
		return
	}
	if m := global.Narrowed(s.Reformulation, b.Upper()); m != nil {
		if lifted := reformulate.New(b.Context(), m).Lift(b.Context()); lifted != nil && lifted.IsConvex() {
			s.searchLifted(lifted)
		}
	}
}

func (s *run) refuteConvexPart() {
	if b := s.bounds; b.Incumbent() == nil {
		b.ProveInfeasible(integer.ProveInfeasible(b.Context(), s.Reformulation), nil)
	}
}

func (s *run) tree(r *reformulate.Reformulation, start []float64, allowance float64) integer.Search {
	if s.options.Method != Auto {
		s.warn("A model with whole numbers, or with choices that need them, is solved by branch and bound, whatever the method.")
	}
	return integer.Search{Reformulation: r, Gap: s.options.Gap, Start: start, Allowance: allowance,
		Escape: func(from, direction []float64) []float64 {
			return diagnose.Escape(s.bounds.Context(), r, from, direction)
		}}
}

func (s *run) method() convex.Method {
	switch s.options.Method {
	case Kaplan:
		return s.kaplanOrFallback
	case Kelley:
		return convex.Kelley
	}
	return convex.Auto
}

const noInterior = "No point lies strictly inside the curved constraints, so there is no x*, and Kelley's cuts were used."

func (s *run) kaplanOrFallback(b *bounds.Bounds, p *program.Program) {
	if p.IsLinear() && b.Interior == nil {
		convex.Quick(b, p)
		return
	}
	convex.SeekInterior(b, p)
	switch {
	case b.Outcome() == bounds.Infeasible || b.IsStopped():
	case b.Interior != nil:
		kaplan(b, p)
	default:
		s.warn(noInterior)
		convex.Kelley(b, p)
	}
}

// isInfeasible says that a model is proved to have no feasible point, whatever its objective.
func isInfeasible(ctx context.Context, m *model.Model) bool {
	r := reformulate.New(ctx, m)
	if !r.HasConvexSet() {
		r = cmp.Or(r.Lift(ctx), r)
	}
	return integer.ProveInfeasible(ctx, r) != bounds.NoProof
}
