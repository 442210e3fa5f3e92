package solver

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"kaplan/model"
	"kaplan/solver/internal/program"
)

// Check gives the convexity of the objective and of each constraint.
func Check(ctx context.Context, m *model.Model) (*Analysis, error) {
	if err := validate(m); err != nil {
		return nil, err
	}
	f := formulate(ctx, m)
	analysis := f.analyse(ctx)
	for i := range f.rows {
		analysis.Nonzeros += len(f.rows[i].Index)
	}
	for _, c := range f.curves {
		analysis.Nonzeros += len(f.program.Space.Compile(c.written).Gradient(0).Index)
	}
	return analysis, ctx.Err()
}

// analyse puts the proofs into words, and looks for a witness wherever there is no proof.
func (f *formulation) analyse(ctx context.Context) *Analysis {
	f.incomplete = f.openErrorTest(ctx)
	a := &Analysis{Certified: f.isCertified(), Objective: f.objectiveConvexity(ctx),
		Constraints: slices.Repeat([]Convexity{{Linear, "It is linear."}}, len(f.model.Constraints))}
	for _, c := range f.curves {
		a.Constraints[c.constraint] = f.curveConvexity(ctx, c)
	}
	return a
}

const noProof = "It could not be proved convex, but no point was found to show that it is not."

func (f *formulation) objectiveConvexity(ctx context.Context) Convexity {
	shape := map[float64]string{1: "convex", -1: "concave"}[f.sign]
	switch {
	case f.program.Space.IsAffine(f.objective):
		return Convexity{Linear, "It is linear."}
	case f.minimand.IsRatio:
		return Convexity{QuasiConcave, "It is a ratio whose level sets are convex, so it is solved level by level."}
	case !f.minimand.IsPlain():
		return Convexity{QuasiConcave, "It rises and falls with a " + shape + " formula, which is optimised in its place."}
	case f.proved:
		return Convexity{Convex, "It is " + shape + ", so any local optimum is the best there is."}
	case f.program.Space.Jumps(f.objective):
		return Convexity{Unknown, jumps}
	}
	if w := f.program.Witness(ctx, f.objective, false); w != nil {
		return Convexity{NotConvex, "It is not " + shape + ": it bends the wrong way " + f.describe(w) + "."}
	}
	return Convexity{Unknown, noProof}
}

const jumps = "It holds an IF or a rounding that depends on the decisions, so its value can jump."

func (f *formulation) curveConvexity(ctx context.Context, c curve) Convexity {
	switch {
	case c.verdict == Linear:
		return Convexity{Linear, "It comes down to a linear constraint."}
	case c.verdict == Convex:
		return Convexity{Convex, "The points that satisfy it are proved to form a convex set."}
	case c.verdict == QuasiConcave:
		return Convexity{QuasiConcave, "Its formula is not convex, but the points that satisfy it are proved to form a convex set."}
	case f.program.Space.Jumps(c.written):
		return Convexity{Unknown, jumps}
	case f.model.Constraints[c.constraint].Relation == model.Equal:
		return Convexity{NotConvex, "It sets a curved formula equal to a number. If <= or >= would do, use that."}
	}
	if w := f.program.Witness(ctx, c.written, true); w != nil {
		return Convexity{NotConvex, "It is nearer to failing in the middle than at either end " + f.describe(w) + "."}
	}
	return Convexity{Unknown, noProof}
}

// describe names the ends of a witness by the variables that differ most.
func (f *formulation) describe(w *program.Witness) string {
	const shown = 3
	var from, to []string
	for j, v := range f.model.Variables {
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

// obstacle names what rules out even assuming convexity, or is empty.
func (a *Analysis) obstacle(m *model.Model) string {
	if culprit := a.firstWith(m, NotConvex); culprit != "" {
		return culprit + " is not convex"
	}
	if culprit := a.first(m, func(c Convexity) bool { return c.Reason == jumps }); culprit != "" {
		return culprit + " holds an IF or a rounding that depends on the decisions, so it cannot be proved convex"
	}
	return ""
}

// firstWith names the first constraint with a verdict, or else the objective, or is empty.
func (a *Analysis) firstWith(m *model.Model, verdict Verdict) string {
	return a.first(m, func(c Convexity) bool { return c.Verdict == verdict })
}

// refuseKelley gives the reason why Kelley's cuts would be wrong for a constraint, if there is one.
func (f *formulation) refuseKelley(ctx context.Context, a *Analysis) error {
	var problems model.Problems
	for _, cv := range f.curves {
		verdict := a.Constraints[cv.constraint].Verdict
		if verdict == QuasiConcave || verdict == Unknown && f.program.Witness(ctx, cv.written, false) != nil {
			c := &f.model.Constraints[cv.constraint]
			problems = append(problems, model.Problem{Place: c.Place, Cause: "Kelley's method cannot be used, because " + c.Name +
				" is only quasi-concave: a tangent taken outside its set could cut off the optimum. Use kaplan or auto"})
		}
	}
	if problems == nil {
		return nil
	}
	return problems
}
