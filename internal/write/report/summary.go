package report

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"kaplan/internal/version"
	"kaplan/internal/write/phrase"
	"kaplan/internal/write/xlsx"
	"kaplan/model"
	"kaplan/solver"
)

// The summary has a column of labels and then those of values, across which text runs. Widths are in characters.
const labelWidth, valueWidth, pageColumns = 34, 14, 7

// listedItems is the most lines that one list takes up in the summary.
const listedItems = 200

// page gathers the rows of the summary.
type page struct {
	rows   []xlsx.Row
	charts []xlsx.Chart
}

func (c Content) summary(notes []string) xlsx.Sheet {
	var p page
	warnings := c.Model.Warnings
	if r := c.Result; r != nil {
		p.headline(phrase.Outcome(c.Model, r), statusColour(r.Status))
		p.paragraph(phrase.Reason(r))
		p.paragraph(phrase.SavedAnswer(c.Model, r))
		p.result(c.Model, r)
		warnings = r.Warnings
	} else {
		p.headline(c.Sweep.Outcome(), paleBlue)
	}
	if c.Sweep != nil && c.Result != nil {
		p.list("What if", []string{c.Sweep.Outcome()})
	}
	p.settings(c)
	p.list("Warnings", slices.Concat(warnings, notes))
	p.source(c.Model)
	columns := len(slices.MaxFunc(p.rows, func(a, b xlsx.Row) int { return len(a.Cells) - len(b.Cells) }).Cells)
	return xlsx.Sheet{Name: summaryName, Rows: slices.Values(p.rows), Charts: p.charts, NoGrid: true, Landscape: columns > pageColumns,
		Widths: append([]float64{labelWidth}, slices.Repeat([]float64{valueWidth}, columns-1)...)}
}

const paleGreen, paleAmber, paleRed, paleBlue = "E2EFDA", "FFF2CC", "FBE0DD", "DDEBF7"

func statusColour(status solver.Status) string {
	switch status {
	case solver.Optimal:
		return paleGreen
	case solver.Infeasible, solver.Unbounded:
		return paleRed
	}
	return paleAmber
}

func (p *page) result(m *model.Model, r *solver.Result) {
	p.list(phrase.ConflictHeading, phrase.Conflict(r))
	p.list(phrase.RunawayHeading, phrase.Runaway(m, r))
	p.advice(m, r)
	p.section("Result")
	p.text("Status", string(r.Status))
	const digits = 9 // enough for the two bounds to differ
	for _, line := range []struct {
		label string
		value float64
	}{{"Objective", r.Objective}, {"Lower bound", r.LowerBound}, {"Upper bound", r.UpperBound}} {
		format := fractionLook(math.Abs(line.value), digits).format
		if math.Abs(line.value-math.Round(line.value)) <= math.Abs(line.value)*math.Pow10(-digits) {
			format = wholeFormat
		}
		if math.Abs(line.value) >= largestPlain || format == exponentFormat {
			format = "0.00000000E+00"
		}
		p.number(line.label, line.value, format)
	}
	p.number("Gap", r.Gap, gapFormat)
	p.text("Proof", phrase.Proof(r))
	if r.IntegersFixed {
		p.text("Prices", phrase.FixedIntegers)
	}
	p.number("Iterations", float64(r.Iterations), wholeFormat)
	p.number("Cuts", float64(r.Cuts), wholeFormat)
	p.number("Seconds", r.Elapsed.Seconds(), secondsFormat)
	if phrase.HasPoint(r) {
		p.decisions(m, r)
		p.binding(m, r)
		if !phrase.BoundsHaveStory(r.History) {
			p.bars(phrase.DecisionsTitle, phrase.DecisionBars(m, r), "")
			p.bars(phrase.UsageTitle, phrase.UsageBars(m, r), "0%")
		}
	}
}

func (p *page) settings(c Content) {
	p.section("Settings")
	p.text("Sense", phrase.Sense(c.Model))
	r := c.Result
	for i := 0; r == nil && i < len(c.Sweep.Points); i++ {
		r = c.Sweep.Points[i].Result
	}
	if r != nil {
		p.text("Method", string(r.Method))
		p.number("Gap sought", r.GapTarget, gapFormat)
		limit := "none"
		if r.TimeLimit > 0 {
			limit = phrase.Duration(r.TimeLimit)
		}
		p.text("Time limit", limit)
	}
	p.text("Changed for this run", strings.Join(c.Overrides, "\n"))
}

func (p *page) source(m *model.Model) {
	p.section("Model")
	p.text("Title", m.Title)
	if m.Source.Path != "" {
		// Reports are passed on, and the folder's name is nobody else's business.
		p.text("Source file", filepath.Base(m.Source.Path))
	}
	if m.Source.Solver {
		p.text("Objective cell", m.ObjectivePlace.Cell())
	}
	p.text("Size", phrase.Size(m))
	p.text("Written", time.Now().Format("2 January 2006, 15:04")+", by Kaplan "+version.Number)
}

func (p *page) headline(text, fill string) {
	p.across(text, xlsx.Style{Bold: true, Size: 14, Fill: fill})
}

func (p *page) paragraph(text string) {
	if text != "" {
		p.across(text, xlsx.Style{})
	}
}

// spanningRow gives a row whose last cell runs to the edge of the page.
func spanningRow(cells ...xlsx.Cell) xlsx.Row {
	last := len(cells) - 1
	return xlsx.Row{Cells: append(cells, slices.Repeat([]xlsx.Cell{{Style: cells[last].Style}}, pageColumns-len(cells))...), Span: pageColumns, From: last}
}

// across writes text over the whole page.
func (p *page) across(text string, style xlsx.Style) {
	style.Wrap = true
	p.rows = append(p.rows, spanningRow(xlsx.Text(text, &style)))
}

func (p *page) section(title string) {
	p.rows = append(p.rows, xlsx.Row{}, spanningRow(xlsx.Text(title, xlsx.Heading(""))))
}

func (p *page) list(title string, items []string) {
	if len(items) == 0 {
		return
	}
	p.section(title)
	for _, item := range items[:min(len(items), listedItems)] {
		p.across(item, xlsx.Style{Rule: xlsx.LightGrey})
	}
	if more := len(items) - listedItems; more > 0 {
		p.paragraph("… and " + phrase.Number(float64(more)) + " more.")
	}
}

func (p *page) text(label, value string) {
	if value != "" {
		p.pair(label, xlsx.Text(value, &xlsx.Style{Rule: xlsx.LightGrey, Wrap: true}))
	}
}

func (p *page) number(label string, value float64, format string) {
	if !phrase.Known(value) {
		p.text(label, "none")
		return
	}
	p.pair(label, xlsx.Number(value, &xlsx.Style{Rule: xlsx.LightGrey, Format: format, Align: xlsx.Left}))
}

func (p *page) pair(label string, value xlsx.Cell) {
	name := xlsx.Text(label, &xlsx.Style{Rule: xlsx.LightGrey, Colour: xlsx.Grey})
	p.rows = append(p.rows, spanningRow(name, value))
}
