package solver

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kaplan/model"
	"kaplan/solver/internal/program"
	"kaplan/solver/internal/reformulate"
)

// Check gives the convexity of the objective and of each constraint.
func Check(ctx context.Context, m *model.Model) (*Analysis, error) {
	if err := validate(m); err != nil {
		return nil, err
	}
	r := reformulated(ctx, m)
	analysis := analyse(ctx, r)
	analysis.Restated = restatements(ctx, m, r)
	for i := range r.Rows {
		analysis.Nonzeros += len(r.Rows[i].Index)
	}
	for _, c := range r.Curves {
		analysis.Nonzeros += len(r.Program.Space.Compile(c.Written).Gradient(0).Index)
	}
	return analysis, ctx.Err()
}

// analyse puts the proofs into words, and looks for a witness wherever there is no proof.
func analyse(ctx context.Context, r *reformulate.Reformulation) *Analysis {
	a := &Analysis{Certified: r.IsConvex(), Objective: objectiveConvexity(ctx, r),
		Constraints: slices.Repeat([]Convexity{{Linear, "It is linear."}}, len(r.Model.Constraints))}
	for _, c := range r.Curves {
		a.Constraints[c.Constraint] = curveConvexity(ctx, r, c)
	}
	return a
}

const noProof = "It could not be proved convex, but no point was found to show that it is not."

func objectiveConvexity(ctx context.Context, r *reformulate.Reformulation) Convexity {
	shape := map[float64]string{1: string(Convex), -1: string(Concave)}[r.Sign]
	switch {
	case r.Program.Space.IsAffine(r.Objective):
		return Convexity{Linear, "It is linear."}
	case r.Minimand.IsRatio:
		return Convexity{QuasiConcave, "It is a ratio whose level sets are convex, so it is solved level by level."}
	case !r.Minimand.IsPlain():
		return Convexity{QuasiConcave, "It rises and falls with a " + shape + " formula, which is optimised in its place."}
	case r.HasConvexObjective:
		return Convexity{Verdict(shape), "It is " + shape + ", so any local optimum is the best there is."}
	case r.Program.Space.Jumps(r.Objective):
		return Convexity{Unknown, jumps}
	case r.Program.Space.Opaque(r.Objective) != "":
		return opaque(r.Program.Space.Opaque(r.Objective))
	}
	if w := r.Program.Witness(ctx, r.Objective, false); w != nil {
		return Convexity{NotConvex, "It is not " + shape + ": it bends the wrong way " + describe(r, w) + "."}
	}
	return Convexity{Unknown, noProof}
}

func opaque(function string) Convexity {
	if strings.HasSuffix(function, ",") { // a cell with its formula
		return Convexity{Unknown, "It reads " + function + " whose values can be computed but whose shape is not known."}
	}
	return Convexity{Unknown, "It holds " + function + " of the decisions, whose values can be computed but whose shape is not known."}
}

const jumps = "It holds an IF or a rounding that depends on the decisions, so its value can jump."

func curveConvexity(ctx context.Context, r *reformulate.Reformulation, c reformulate.Curve) Convexity {
	switch {
	case c.Shape == reformulate.Linear:
		return Convexity{Linear, "It comes down to a linear constraint."}
	case c.Shape == reformulate.Convex:
		return Convexity{Convex, "The points that satisfy it are proved to form a convex set."}
	case c.Shape == reformulate.QuasiConvex:
		return Convexity{QuasiConcave, "Its formula is not convex, but the points that satisfy it are proved to form a convex set."}
	case r.Model.Graph.Members(r.Model.Constraints[c.Constraint].Formula) != nil:
		return Convexity{NotConvex, "It puts the decisions in an order, and no mix of two orders is one."}
	case r.Program.Space.Jumps(c.Written):
		return Convexity{Unknown, jumps}
	case r.Program.Space.Opaque(c.Written) != "":
		return opaque(r.Program.Space.Opaque(c.Written))
	case r.Model.Constraints[c.Constraint].Relation == model.Equal:
		return Convexity{NotConvex, "It sets a curved formula equal to a number. If <= or >= would do, use that."}
	}
	if w := r.Program.Witness(ctx, c.Written, true); w != nil {
		return Convexity{NotConvex, "It is nearer to failing in the middle than at either end " + describe(r, w) + "."}
	}
	return Convexity{Unknown, noProof}
}

// describe names the ends of a witness by the variables that differ most.
func describe(r *reformulate.Reformulation, w *program.Witness) string {
	const shown = 3
	var from, to []string
	for j, v := range r.Model.Variables {
		if w.From[j] == w.To[j] {
			continue
		}
		if len(from) == shown {
			from, to = append(from, "…"), append(to, "…")
			break
		}
		from, to = append(from, fmt.Sprintf("%s = %.4g", v.Name, w.From[j])), append(to, fmt.Sprintf("%s = %.4g", v.Name, w.To[j]))
	}
	return "between (" + strings.Join(from, ", ") + ") and (" + strings.Join(to, ", ") + ")"
}

func (a *Analysis) first(m *model.Model, is func(Convexity) bool) string {
	if i := slices.IndexFunc(a.Constraints, is); i >= 0 {
		return "the constraint " + m.Constraints[i].Name
	}
	if is(a.Objective) {
		return "the objective"
	}
	return ""
}

// obstacle names what keeps the model from being proved convex, or is empty.
func (a *Analysis) obstacle(m *model.Model) string {
	if culprit := a.firstWith(m, NotConvex); culprit == "the objective" && m.Sense != model.Minimise {
		return culprit + " is not concave"
	} else if culprit != "" {
		return culprit + " is not convex"
	}
	if culprit := a.first(m, func(c Convexity) bool { return c.Reason == jumps }); culprit != "" {
		return culprit + " holds an IF or a rounding that depends on the decisions, so it cannot be proved convex"
	}
	if culprit := a.firstWith(m, Unknown); culprit != "" {
		return culprit + " could not be proved convex"
	}
	return ""
}

// firstWith names the first constraint with a verdict, or else the objective, or is empty.
func (a *Analysis) firstWith(m *model.Model, verdict Verdict) string {
	return a.first(m, func(c Convexity) bool { return c.Verdict == verdict })
}

// refuseKelley gives the reason why Kelley's cuts would be wrong for a constraint, if there is one.
func refuseKelley(ctx context.Context, r *reformulate.Reformulation, a *Analysis) error {
	var problems model.Problems
	for _, cv := range r.Curves {
		verdict := a.Constraints[cv.Constraint].Verdict
		if verdict == QuasiConcave || verdict == Unknown && r.Program.Witness(ctx, cv.Written, false) != nil {
			c := &r.Model.Constraints[cv.Constraint]
			problems = append(problems, model.Problem{Place: c.Place, Cause: "Kelley's method cannot be used, because " + c.Name +
				" is only quasi-concave: a tangent taken outside its set could cut off the optimum. Use kaplan or auto"})
		}
	}
	if problems == nil {
		return nil
	}
	return problems
}
