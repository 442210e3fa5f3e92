package workspace

import (
	"math"
	"slices"
	"strings"

	"kaplan/internal/read/document"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/tabular"
)

// Outcome gives a run in a sentence, and then whatever must be read with it.
func (r *Run) Outcome() (headline Message, details string) {
	if r.Running() {
		return Message{Text: "Solving…"}, "Stop keeps the best answer so far."
	}
	if r.Err != nil {
		return Message{"The model could not be solved.", tabular.Bad}, Explain(r.Err)
	}
	parts := []string{phrase.Reason(r.Result), phrase.SavedAnswer(r.Model, r.Result), r.firstTip()}
	if r.Result.IntegersFixed && r.overlay == nil {
		parts = append(parts, phrase.FixedIntegers)
	}
	headline = Message{phrase.Outcome(r.Model, r.Result), statusTone(r.Result.Status)}
	return headline, strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), " ")
}

// HasBounds says whether the run has, or may yet have, an optimum to put bounds on.
func (r *Run) HasBounds() bool {
	return r.Running() || r.Solved() && r.Result.Status != solver.Infeasible && r.Result.Status != solver.Unbounded
}

// Latest gives the run's bounds and counts as they stand. A nil run has none.
func (r *Run) Latest() solver.Step {
	switch {
	case r.Solved():
		return solver.Step{Iteration: r.Result.Iterations, Cuts: r.Result.Cuts,
			LowerBound: r.Result.LowerBound, UpperBound: r.Result.UpperBound, Gap: r.Result.Gap}
	case r != nil && len(r.Steps) > 0:
		step := r.Steps[len(r.Steps)-1]
		step.Iteration++ // as a count
		return step
	}
	return solver.Step{LowerBound: math.NaN(), UpperBound: math.NaN(), Gap: math.NaN()}
}

// Progress estimates the share of the run that is done: by the digits of the gap that
// have been won, or by the time limit if that is nearer.
func (r *Run) Progress() float64 {
	if r.Solved() && r.Result.Status != solver.Limit {
		return 1
	}
	share := 0.0
	if gap := r.Latest().Gap; gap < 1 {
		share = math.Log(max(gap, r.GapTarget())) / math.Log(r.GapTarget())
	}
	if r.Running() && r.Options.TimeLimit > 0 {
		share = max(share, r.Elapsed.Seconds()/r.Options.TimeLimit.Seconds())
	}
	return min(share, 1)
}

// pages gives the tables of a solved run, the one that matters most first.
func (r *Run) pages() []Page {
	if !r.Solved() {
		return nil
	}
	m, result := r.Model, r.Result
	var pages []Page
	if len(result.Conflict) > 0 {
		pages = append(pages, Page{Title: "Conflict", Table: tabular.Lines(phrase.ConflictHeading, phrase.Conflict(result)),
			Place: func(k int) model.Place { return conditionPlace(m, result.Conflict[k]) }})
	}
	if len(result.Runaway) > 0 {
		pages = append(pages, Page{Title: "Runaway variables", Table: tabular.Lines(phrase.RunawayHeading, phrase.Runaway(m, result)),
			Place: func(k int) model.Place { return m.Variables[result.Runaway[k].Variable].Place }})
	}
	if phrase.HasPoint(result) {
		var binding []int
		for i, c := range result.Constraints {
			if c.Binding {
				binding = append(binding, i)
			}
		}
		pages = append(pages,
			Page{Title: "Variables", Table: r.variables(), Place: variablePlaces(m)},
			Page{Title: "Binding constraints", Table: r.constraints(false).Select(binding), Empty: "No constraint is at its limit.", Place: constraintPlaces(m)},
			Page{Title: "All constraints", Table: r.constraints(true), Empty: "The model has no constraints.", Place: constraintPlaces(m)})
	}
	pages = slices.Concat(pages, r.tipPages(), r.rangePages())
	if warnings := result.Warnings; len(warnings) > 0 {
		pages = append(pages, Page{Title: "Warnings", Table: tabular.Lines("Warning", warnings)})
	}
	return pages
}

func conditionPlace(m *model.Model, c solver.Condition) model.Place {
	if c.Constraint >= 0 {
		return m.Constraints[c.Constraint].Place
	}
	return m.Variables[c.Variable].Place
}

// HasStory says that the run's bounds are worth a chart, or may yet be.
func (r *Run) HasStory() bool { return r.Running() || r.HasBounds() && phrase.BoundsHaveStory(r.Steps) }

// priced labels a price that holds only with the integers fixed.
func (r *Run) priced(heading string) string {
	if r.Result.IntegersFixed {
		return heading + " (integers fixed)"
	}
	return heading
}

func (r *Run) variables() tabular.Table {
	m, results := r.Model, r.Result.Variables
	columns := []tabular.Column{variableNames(m), numbers("Value", func(i int) float64 { return results[i].Value })}
	if r.document.Kind() == document.SolverWorkbook {
		columns = append(columns, variableCells(m))
	}
	columns = append(columns, lowerBounds(m), upperBounds(m))
	if phrase.Integers(m) > 0 {
		columns = append(columns, integers(m))
	}
	return tabular.Of(len(results), append(columns, numbers(r.priced("Reduced cost"), func(i int) float64 { return results[i].ReducedCost }))...)
}

func (r *Run) constraints(withSlacks bool) tabular.Table {
	m, results := r.Model, r.Result.Constraints
	columns := []tabular.Column{constraintNames(m), numbers("Value", func(i int) float64 { return results[i].Value }), relations(m), limits(m)}
	if withSlacks {
		columns = append(columns, numbers("Slack", func(i int) float64 { return tidySlack(results[i]) }),
			words("Binding", func(i int) string { return phrase.YesNo(results[i].Binding) }))
	}
	return tabular.Of(len(results), append(columns, numbers(r.priced("Shadow price"), func(i int) float64 { return results[i].ShadowPrice }))...)
}

// tidySlack is 0 where the slack is lost in the rounding of the constraint's value.
func tidySlack(c solver.ConstraintResult) float64 {
	const rounding = 1e-12
	if math.Abs(c.Slack) <= rounding*math.Abs(c.Value) {
		return 0
	}
	return c.Slack
}

// Methods lists the methods, the usual one first.
func Methods() []solver.Method { return []solver.Method{solver.Auto, solver.Kaplan, solver.Kelley} }

// AboutMethod says in a line when to choose a method.
func AboutMethod(method solver.Method) string {
	switch method {
	case solver.Kaplan:
		return "Kaplan is the 1967 method exactly, one cut at a time. It is slow beyond about twenty variables."
	case solver.Kelley:
		return "Kelley is the older method that Kaplan's improves on, and is here for comparison."
	}
	return "Auto is the fastest, and right for any model. The gap is how far apart the two bounds may be, relative to the objective."
}

// MethodName gives a method's name as the window shows it.
func MethodName(method solver.Method) string {
	switch method {
	case solver.Kaplan:
		return "Kaplan"
	case solver.Kelley:
		return "Kelley"
	}
	return "Auto"
}

// ComparisonTable sets the runs of a comparison side by side.
func ComparisonTable(runs []*Run) tabular.Table {
	figure := func(heading string, text func(*Run) string) tabular.Column {
		return column(heading, func(i int) tabular.Cell { return tabular.Text(text(runs[i])) })
	}
	return tabular.Of(len(runs),
		figure("Method", func(r *Run) string { return MethodName(r.Options.Method) }),
		column("Status", func(i int) tabular.Cell { return runs[i].status() }),
		numbers("Lower bound", func(i int) float64 { return runs[i].Latest().LowerBound }),
		numbers("Upper bound", func(i int) float64 { return runs[i].Latest().UpperBound }),
		numbers("Iterations", func(i int) float64 { return float64(runs[i].Latest().Iteration) }),
		numbers("Cuts", func(i int) float64 { return float64(runs[i].Latest().Cuts) }),
		figure("Gap", func(r *Run) string { return phrase.Gap(r.Latest().Gap) }),
		figure("Time", func(r *Run) string { return phrase.Duration(r.Elapsed) }))
}

func (r *Run) status() tabular.Cell {
	switch {
	case r.Solved():
		return statusCell(r.Result.Status)
	case r.Running():
		return tabular.Text("solving…")
	}
	return tabular.Text("declined").In(tabular.Doubtful)
}

// Declined says why any of the runs could not be made.
func Declined(runs []*Run) string {
	var reasons []string
	for _, r := range runs {
		if r.Err != nil && !slices.Contains(reasons, Explain(r.Err)) {
			reasons = append(reasons, Explain(r.Err))
		}
	}
	return strings.Join(reasons, "\n")
}
