package solver

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"kaplan/model"
	"kaplan/solver/internal/bounds"
	"kaplan/solver/internal/convex"
	"kaplan/solver/internal/diagnose"
	"kaplan/solver/internal/verify"
)

// conclude puts what the bounds have shown into the model's terms.
func (s *run) conclude() *Result {
	b, m := s.bounds, s.written
	shadow, reduced := s.prices()
	at := s.recalculate()
	if s.dispute != "" {
		shadow, reduced = nil, nil
	}
	c := b.Conclude(s.isConvex || s.undecided, func(x []float64, value float64) bool { return diagnose.RunsAway(s.Reformulation, x, value, s.scale()) })
	result := &Result{Status: Status(c.Status), Message: s.message(c), Proof: Proof(c.Proof), Certified: c.Proof != bounds.NoProof,
		Method: s.options.Method, GapTarget: s.options.Gap, TimeLimit: s.options.TimeLimit,
		Objective: math.NaN(), Gap: c.Gap, Iterations: len(c.History), Cuts: c.Cuts, Saved: savedAnswer(m)}
	result.LowerBound, result.UpperBound = s.inSense(c.Lower, c.Upper)
	for _, step := range c.History {
		result.History = append(result.History, s.step(step))
	}
	if c.Crossed {
		s.warn("Rounding errors made the two bounds cross, so only the point is reported.")
	}
	result.SeemsUnbounded = c.Runaway != nil
	for _, j := range diagnose.FarVariables(s.Reformulation, c.Runaway) {
		result.Runaway = append(result.Runaway, Direction{Variable: j, Rising: c.Runaway[j] > 0})
	}
	switch result.Status {
	case Infeasible:
		result.Conflict = s.conflict()
	case Unbounded:
		result.Runaway, result.AtPole = directions(b.Ray()[:len(m.Variables)]), s.atPole
		if s.analysis.Certified {
			result.Proof, result.Certified = ByConvexity, true
		}
	case Optimal:
		s.completeInterior()
	case Limit:
		if !s.HasIntegers() { // multipliers that were cut short are no prices
			shadow, reduced = nil, nil
		}
	default:
	}
	s.describePoint(result, c.Point, at, shadow, reduced)
	s.addCaveats(c.Point, c.Runaway, b.Ray())
	result.Warnings = slices.Concat(m.Warnings, s.warnings)
	result.Elapsed = time.Since(s.started)
	return result
}

// message says why a solve that settled nothing has ended.
func (s *run) message(c bounds.Conclusion) string {
	var reasons []string
	switch c.Status {
	case bounds.StatusLocal:
		culprit := ""
		if s.lifted == nil && s.boxes == nil && !s.isTour && s.IsOpaque() {
			culprit = unbounded(s.written, s.Reformulation)
		}
		reasons = append(reasons, cmp.Or(s.dispute, culprit, s.analysis.obstacle(s.Model), negativeRatio))
	case bounds.StatusLimit:
	default:
		return ""
	}
	if j := s.blocker(); j >= 0 && c.Runaway == nil {
		reasons = append(reasons, "a proof may need bounds on "+s.Model.Variables[j].Name)
	}
	switch {
	case c.Runaway != nil:
		reasons = append(reasons, "the objective seems to "+map[float64]string{1: "fall", -1: "grow"}[s.Sign]+" without end, so no point is the best; try bounding the variables")
	case s.dispute != "":
	case c.Stopped:
		reasons = append(reasons, stopReason(s.bounds.Context(), s.options))
	case c.Point == nil && c.Status == bounds.StatusLocal:
		reasons = append(reasons, "no feasible point was found, though there may be one")
	case c.Status == bounds.StatusLocal:
	case c.Point == nil:
		return "no feasible point was found, but none was ruled out; the constraints may only just fail to meet"
	case math.IsInf(c.Lower, -1):
		return "no bound on the objective could be proved; it may improve without end, so try bounding the variables"
	default:
		return "rounding errors keep the bounds from coming closer; a larger gap would accept this answer"
	}
	return strings.Join(reasons, "; ")
}

// blocker gives a decision whose missing bound holds the proof up, or -1.
func (s *run) blocker() int {
	if s.boxes == nil || s.dispute != "" {
		return -1
	}
	if j := s.boxes.Unbounded(); j < len(s.Model.Variables) {
		return j
	}
	return -1
}

const negativeRatio = "the objective is a ratio whose best values have the sign for which it is not convex"

// completeInterior finds an x* to report where the solve got by without one.
func (s *run) completeInterior() {
	b := s.bounds
	switch {
	case b.Interior != nil || s.options.Method == Kelley || !s.analysis.Certified || s.HasIntegers():
	case !s.Program.HasCurvedSet():
		b.Interior = b.Incumbent()
	case !slices.Contains(s.warnings, noInterior):
		if !b.Sought {
			if found := convex.FindInterior(b.Context(), s.Program); found.IsInside() {
				b.Interior = found.X
			}
		}
		if b.Interior == nil && b.Context().Err() == nil {
			s.warn("No point lies strictly inside the curved constraints, so there is no x*, and shadow prices may be unreliable.")
		}
	}
}

func (s *run) conflict() []Condition {
	m := s.Model
	var conflict []Condition
	for _, c := range diagnose.Conflict(s.bounds.Context(), s.Reformulation, s.bounds.Certificate(), isInfeasible) {
		var text string
		switch {
		case c.Constraint >= 0:
			row := &m.Constraints[c.Constraint]
			text = comparison(row.Name, row.Relation, row.Limit)
		case c.Upper:
			text = comparison(m.Variables[c.Variable].Name, model.AtMost, c.Bound(m))
		default:
			text = comparison(m.Variables[c.Variable].Name, model.AtLeast, c.Bound(m))
		}
		conflict = append(conflict, Condition{Constraint: c.Constraint, Variable: c.Variable, Text: text})
	}
	return conflict
}

func comparison(name string, relation model.Relation, limit float64) string {
	return fmt.Sprintf("%s %s %.10g", name, relation, limit)
}

func directions(ray []float64) []Direction {
	var moving []Direction
	for j, d := range ray {
		if d != 0 {
			moving = append(moving, Direction{Variable: j, Rising: d > 0})
		}
	}
	return moving
}

func savedAnswer(m *model.Model) *SavedAnswer {
	x := verify.SavedPoint(m)
	if x == nil {
		return nil
	}
	at := verify.At(m, x)
	return &SavedAnswer{Objective: at.Objective(), Feasible: at.IsNearlyFeasible()}
}
