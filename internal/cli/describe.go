package cli

import (
	"fmt"
	"math"
	"strings"

	"kaplan/assets"
	"kaplan/internal/source"
	"kaplan/internal/sweep"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
)

func (t *text) result(m *model.Model, r *solver.Result) {
	t.paragraph(phrase.Outcome(m, r), phrase.Reason(r), phrase.SavedAnswer(m, r))
	t.list(phrase.ConflictHeading, phrase.Conflict(r))
	t.list(phrase.RunawayHeading, phrase.Runaway(m, r))
	if phrase.HasPoint(r) {
		t.variables(m, r)
		t.constraints(m, r)
		if r.IntegersFixed {
			t.paragraph(phrase.FixedIntegers)
		}
	}
	if r.Advice != nil {
		t.advice(m, r)
	}
	bounds := ""
	if phrase.Known(r.LowerBound) || phrase.Known(r.UpperBound) {
		bounds = "Bounds: " + phrase.Number(r.LowerBound) + " to " + phrase.Number(r.UpperBound)
		if phrase.Known(r.Gap) {
			bounds += ", a gap of " + phrase.Gap(r.Gap)
		}
	}
	t.paragraph("Model:  "+strings.ToLower(phrase.Sense(m))+", "+phrase.Size(m), bounds, fmt.Sprintf("Method: %s, %s, %s, %s",
		r.Method, phrase.Count(r.Iterations, "iteration"), phrase.Count(r.Cuts, "cut"), phrase.Duration(r.Elapsed)))
	t.list("Warnings", r.Warnings)
}

// cell gives an address where the user knows the model by its cells.
func cell(m *model.Model, place model.Place) string {
	if !m.Source.Solver {
		return ""
	}
	return place.Cell()
}

func (t *text) variables(m *model.Model, r *solver.Result) {
	rows := [][]string{{"Variable", "Cell", "Value", "Reduced cost"}}
	for _, i := range shortlist(len(r.Variables), func(i int) bool { return r.Variables[i].Value != 0 }) {
		v := r.Variables[i]
		rows = append(rows, []string{m.Variables[i].Name, cell(m, m.Variables[i].Place), phrase.Number(v.Value), phrase.Number(v.ReducedCost)})
	}
	t.table("llrr", rows, omitted(len(r.Variables)-listedRows))
}

func (t *text) constraints(m *model.Model, r *solver.Result) {
	rows := [][]string{{"Constraint", "Cell", "Value", "", "Limit", "Slack", "Shadow price"}}
	for _, i := range shortlist(len(r.Constraints), func(i int) bool { return r.Constraints[i].Binding }) {
		stated, c := m.Constraints[i], r.Constraints[i]
		slack := phrase.Number(c.Slack)
		if c.Binding {
			slack = "binding"
		}
		rows = append(rows, []string{stated.Name, cell(m, stated.Place), phrase.Number(c.Value), string(stated.Relation),
			phrase.Number(stated.Limit), slack, phrase.Number(c.ShadowPrice)})
	}
	t.table("llrrrrr", rows, omitted(len(r.Constraints)-listedRows))
}

func (t *text) analysis(m *model.Model, a *solver.Analysis, sound bool) {
	t.paragraph(m.Title, phrase.Sense(m)+": "+phrase.Size(m)+", "+phrase.Count(a.Nonzeros, "nonzero")+".")
	rows := [][]string{
		{"Formula", "Cell", "Convexity", "Reason"},
		{"Objective", m.ObjectivePlace.Cell(), phrase.Verdict(a.Objective), a.Objective.Reason},
	}
	// Curved rows are never left out: their verdicts are what the command is for.
	linear := 0
	for i, c := range a.Constraints {
		if c.Verdict == solver.Linear {
			if linear++; linear > listedRows {
				continue
			}
		}
		rows = append(rows, []string{m.Constraints[i].Name, m.Constraints[i].Place.Cell(), phrase.Verdict(c), c.Reason})
	}
	t.table("llll", rows, strings.Replace(omitted(linear-listedRows), "more", "more, all linear", 1))
	t.list("How it is solved", a.Restated)
	t.list("Warnings", m.Warnings)
	conclusion := "The model is not proved convex, so a proof that its answer is the best needs a search, which may not finish."
	if a.Certified {
		conclusion = "The model is convex, so its answer will come with proved bounds."
	}
	if sound {
		conclusion = "No problems found. " + conclusion
	}
	t.paragraph(conclusion)
}

func (t *text) audit(a *source.Audit) {
	t.paragraph(fmt.Sprintf("Of %s, %d agree with the values saved in the file, %d differ and %d cannot be computed.",
		phrase.Count(a.Formulas, "formula"), a.Agree, len(a.Differ), len(a.Unsupported)))
	rows := [][]string{{"Cell", "Saved", "Computed", "Formula"}}
	for _, d := range a.Differ[:min(len(a.Differ), listedRows)] {
		rows = append(rows, []string{d.Cell, d.Saved.Text, d.Computed.Text, d.Formula})
	}
	t.table("lrrl", rows, omitted(len(a.Differ)-listedRows))
	rows = [][]string{{"Cell", "Why it cannot be computed"}}
	for _, u := range a.Unsupported[:min(len(a.Unsupported), listedRows)] {
		rows = append(rows, []string{u.Cell, u.Cause})
	}
	t.table("ll", rows, omitted(len(a.Unsupported)-listedRows))
}

func (t *text) sweep(m *model.Model, swept *sweep.Result) {
	t.paragraph(swept.Outcome())
	var headings []string
	for _, axis := range swept.Axes {
		headings = append(headings, axis.Parameter)
	}
	rows := [][]string{append(headings, "Status", swept.Subject(), "Gap", "Message")}
	for _, p := range swept.Points {
		var row []string
		for _, v := range p.Values {
			row = append(row, phrase.Number(v))
		}
		gap := math.NaN()
		if p.Err == nil {
			gap = p.Result.Gap
		}
		rows = append(rows, append(row, p.Status(), phrase.Number(p.Shown), phrase.Gap(gap), p.Message()))
	}
	t.table(strings.Repeat("r", len(swept.Axes))+"lrrl", rows, "")
	t.list("Warnings", m.Warnings)
}

func (t *text) advice(m *model.Model, r *solver.Result) {
	if a := r.Advice; a.Costs != nil {
		rows := [][]string{{"Variable", "Coefficient", "May rise by", "May fall by"}}
		for _, j := range shortlist(len(a.Costs), func(j int) bool { return r.Variables[j].Value != 0 }) {
			c := a.Costs[j]
			rows = append(rows, []string{m.Variables[j].Name, phrase.Number(c.Coefficient), phrase.Allowance(c.Increase), phrase.Allowance(c.Decrease)})
		}
		t.table("lrrr", rows, omitted(len(a.Costs)-listedRows))
		rows = [][]string{{"Constraint", "Price above", "For", "Price below", "For"}}
		for _, i := range shortlist(len(a.Limits), func(i int) bool { return r.Constraints[i].Binding }) {
			l := a.Limits[i]
			rows = append(rows, []string{m.Constraints[i].Name, phrase.Number(r.Constraints[i].ShadowPrice), phrase.Allowance(l.Increase),
				phrase.Number(l.PriceBelow), phrase.Allowance(l.Decrease)})
		}
		t.table("lrrrr", rows, omitted(len(a.Limits)-listedRows))
	}
	var tips []string
	for _, tip := range phrase.Tips(m, r) {
		tips = append(tips, tip.Text)
	}
	t.list("Advice", tips)
}

func (t *text) examples() {
	rows := [][]string{{"Example", "About", "Worth sweeping"}}
	for _, e := range assets.Examples() {
		rows = append(rows, []string{examplePrefix + exampleName(e), e.About, e.Sweep.Parameter})
	}
	t.table("lll", rows, "")
	t.paragraph(`Try "kaplan solve example:portfolio", or copy them all with "kaplan examples FOLDER".`)
}
