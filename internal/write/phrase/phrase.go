// Package phrase puts results into words, so that the window, the command line
// and the report all say the same thing.
package phrase

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"kaplan/model"
	"kaplan/solver"
)

// Outcome gives the result in a sentence or two, claiming only what was proved.
// The solver's reason for stopping, if it gave one, is left to Reason.
func Outcome(m *model.Model, r *solver.Result) string {
	value := Amount(r.Objective)
	switch {
	case r.Status == solver.Infeasible:
		return "Infeasible: no solution meets all the constraints."
	case r.Status == solver.Unbounded && m.Sense == model.Minimise:
		return "Unbounded: the objective can fall without end."
	case r.Status == solver.Unbounded:
		return "Unbounded: the objective can rise without end."
	case r.Status == solver.Optimal:
		return "Optimal: " + value + "." + guarantee(m, r)
	case r.Status == solver.Local && Known(r.UpperBound-r.LowerBound):
		if share := (r.UpperBound - r.LowerBound) / math.Abs(r.Objective); share > roundingShare && share <= 1 {
			return "Best found: " + value + ", not proved to be the best. No plan can be more than " + atLeast(100*share) + "% better."
		}
		return "Best found: " + value + ", not proved to be the best." + guarantee(m, r)
	case r.Status == solver.Local && Known(r.Objective):
		return "Best found: " + value + ". The model is not proved convex, so a better solution may exist."
	case r.SeemsUnbounded:
		return "No best solution: the objective seems to improve without end."
	case r.Status == solver.Local:
		return "No solution found. The model is not proved convex, so one may still exist."
	case Known(r.Objective):
		return "Stopped early at " + value + "." + guarantee(m, r)
	}
	return "Stopped before a solution was found."
}

// roundingShare is the share of an objective that arithmetic alone may account for.
const roundingShare = 1e-12

// guarantee says how far the optimum can be from the returned point.
func guarantee(m *model.Model, r *solver.Result) string {
	margin := r.UpperBound - r.Objective
	if m.Sense == model.Minimise {
		margin = r.Objective - r.LowerBound
	}
	switch {
	case !Known(margin):
		return " How much better a solution can be is not known."
	case margin <= 0:
		return " No solution is better."
	case margin <= roundingShare*math.Abs(r.Objective):
		return " No solution is better, to within rounding."
	}
	return " No solution is better by more than " + atLeast(margin) + "."
}

// Reason is the solver's message as a sentence, or "" if it gave none.
func Reason(r *solver.Result) string { return Sentence(r.Message) }

// Sentence closes text with a full stop and opens it with a capital, unless its first
// word looks like a name from the model.
func Sentence(text string) string {
	if text == "" {
		return ""
	}
	word, _, _ := strings.Cut(text, " ")
	if !strings.ContainsFunc(word, func(r rune) bool { return !unicode.IsLower(r) }) {
		first, size := utf8.DecodeRuneInString(text)
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	return strings.TrimSuffix(text, ".") + "."
}

// Headings for the lists that Conflict and Runaway give.
const (
	ConflictHeading = "These conditions cannot all hold"
	RunawayHeading  = "These variables run away"
)

// Conflict lists the conditions that make a model infeasible.
func Conflict(r *solver.Result) []string {
	lines := make([]string, len(r.Conflict))
	for i, c := range r.Conflict {
		lines[i] = c.Text
	}
	return lines
}

// Runaway lists the variables that make a model unbounded.
func Runaway(m *model.Model, r *solver.Result) []string {
	lines := make([]string, len(r.Runaway))
	for i, d := range r.Runaway {
		way := " falls without end"
		if d.Rising {
			way = " rises without end"
		}
		if r.AtPole {
			way = " nears a value at which a formula divides by zero"
		}
		lines[i] = m.Variables[d.Variable].Name + way
	}
	return lines
}

// FixedIntegers labels the prices of a model with integer variables.
const FixedIntegers = "Shadow prices and reduced costs are those with the integer variables held at their values."

// SavedAnswer compares the result with the answer saved in a Solver workbook, or
// gives "" if there was none.
func SavedAnswer(m *model.Model, r *solver.Result) string {
	if r.Saved == nil {
		return ""
	}
	saved := r.Saved.Objective
	if !Known(saved) {
		return "The objective has no value at the decisions saved in the file."
	}
	worth := "The answer saved in the file gives " + Amount(saved)
	switch {
	case !r.Saved.Feasible:
		return worth + ", but it does not meet all the constraints."
	case !Known(r.Objective):
		return worth + "."
	}
	gain := r.Objective - saved
	if m.Sense == model.Minimise {
		gain = -gain
	}
	switch size := math.Abs(gain); {
	case size <= max(r.GapTarget, solver.DefaultGap)*math.Abs(saved) || size <= r.UpperBound-r.LowerBound && r.Status == solver.Optimal:
		return worth + ": the same as this one, within the gap."
	case gain > 0:
		return worth + ": this one is better by " + Amount(size) + share(size, saved) + "."
	default:
		return worth + ": this one is worse by " + Amount(size) + share(size, saved) + "."
	}
}

func share(part, whole float64) string {
	if whole == 0 {
		return ""
	}
	return " (" + Gap(part/math.Abs(whole)) + ")"
}

// Verdict gives a convexity verdict in a few plain words, without its reason.
func Verdict(c solver.Convexity) string {
	switch c.Verdict {
	case solver.Convex:
		return "convex (proved)"
	case solver.Concave:
		return "concave (proved)"
	case solver.QuasiConcave:
		return "quasi-concave (proved)"
	case solver.Unknown:
		return "not proved"
	}
	return string(c.Verdict)
}

// Proof says how a result's bound, or its infeasibility, was proved.
func Proof(r *solver.Result) string {
	switch r.Proof {
	case solver.ByConvexity:
		return "by convexity"
	case solver.ByRange:
		return "by the range of the formulas"
	case solver.BySearch:
		return "by a search of the whole model"
	}
	return "none"
}

// Sense gives "Maximise" or "Minimise".
func Sense(m *model.Model) string {
	if m.Sense == model.Minimise {
		return "Minimise"
	}
	return "Maximise"
}

// Size gives "12 variables (3 integer), 5 constraints".
func Size(m *model.Model) string {
	text := Count(len(m.Variables), "variable")
	if n := Integers(m); n > 0 {
		text += " (" + Number(float64(n)) + " integer)"
	}
	return text + ", " + Count(len(m.Constraints), "constraint")
}

// Integers counts the variables that must be whole numbers.
func Integers(m *model.Model) int {
	n := 0
	for _, v := range m.Variables {
		if v.Integer {
			n++
		}
	}
	return n
}

// HasPoint says whether the result's variables are a solution, fit to be shown as one.
func HasPoint(r *solver.Result) bool {
	return Known(r.Objective) && r.Status != solver.Infeasible && r.Status != solver.Unbounded
}

// YesNo gives "yes" or "no".
func YesNo(b bool) string {
	if b {
		return "yes"
	}
	return "no"
}
