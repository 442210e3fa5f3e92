package report

import (
	"cmp"
	"slices"
	"strconv"

	"kaplan/internal/blocks"
	"kaplan/internal/read/sheet"
	"kaplan/internal/write/phrase"
	"kaplan/internal/write/xlsx"
	"kaplan/model"
	"kaplan/solver"
)

// These are the parts of the summary that give the plan itself.

const (
	shownTips    = 3
	listedRows   = 60 // of decisions, and of constraints
	widestBlock  = 31
	tallestBlock = 100
)

var (
	labelStyle   = &xlsx.Style{Rule: xlsx.LightGrey, Colour: xlsx.Grey, Wrap: true}
	headingStyle = &xlsx.Style{Rule: xlsx.Grey, Bold: true, Wrap: true, Align: xlsx.Right}
)

func (p *page) advice(m *model.Model, r *solver.Result) {
	var sentences []string
	for _, tip := range phrase.Tips(m, r) {
		if len(sentences) < shownTips || r.Status == solver.Infeasible { // a repair needs all its parts
			sentences = append(sentences, tip.Text)
		}
	}
	p.list("Advice", sentences)
}

func (p *page) line(cells ...xlsx.Cell) { p.rows = append(p.rows, xlsx.Row{Cells: cells}) }

func (p *page) headings(corner string, texts ...string) {
	cells := []xlsx.Cell{xlsx.Text(corner, &xlsx.Style{Rule: xlsx.Grey, Bold: true, Wrap: true})}
	for _, text := range texts {
		cells = append(cells, xlsx.Text(text, headingStyle))
	}
	p.line(cells...)
}

// numbers gives cells for some numbers, in one format.
func numbers(count int, number func(int) float64) func(int) xlsx.Cell {
	cell, _ := column{number: number}.layOutNumbers(count)
	return cell
}

// decisions keeps a block's own rows and columns, and lists the rest.
func (p *page) decisions(m *model.Model, r *solver.Result) {
	p.section("Decisions")
	var listed []int
	for k, b := range blocks.OfDecisions(m) {
		if m.Source.Sheet == nil || b.Rows == 1 || b.Columns == 1 || b.Columns > widestBlock || b.Rows > tallestBlock || len(p.rows) > 10*tallestBlock {
			for j := range b.Len() {
				listed = append(listed, b.First+j)
			}
			continue
		}
		around := m.Source.Sheet.Headings()[k]
		columns, cell := slices.Clone(around.Columns), numbers(b.Len(), func(j int) float64 { return r.Variables[b.First+j].Value })
		for c, heading := range columns {
			columns[c] = cmp.Or(heading, sheet.ColumnName(b.Corner.Column+c))
		}
		p.headings(cmp.Or(around.Title, "From "+b.Corner.Cell()), columns...)
		for row := range b.Rows {
			cells := []xlsx.Cell{xlsx.Text(cmp.Or(around.Rows[row], "Row "+strconv.Itoa(b.Corner.Row+row)), labelStyle)}
			for c := range b.Columns {
				cells = append(cells, cell(row*b.Columns+c))
			}
			p.line(cells...)
		}
		p.line()
	}
	all := len(listed)
	if all > listedRows {
		listed = slices.DeleteFunc(listed, func(j int) bool { return r.Variables[j].Value == 0 })
	}
	cell := numbers(len(listed), func(k int) float64 { return r.Variables[listed[k]].Value })
	for k, j := range listed[:min(len(listed), listedRows)] {
		p.line(xlsx.Text(m.Variables[j].Name, labelStyle), cell(k))
	}
	if len(listed) > listedRows {
		p.paragraph("The other " + phrase.Number(float64(all-listedRows)) + " are on the sheet of the solution.")
	} else if all > len(listed) {
		p.paragraph("The other " + phrase.Number(float64(all-len(listed))) + " are 0.")
	}
}

func (p *page) binding(m *model.Model, r *solver.Result) {
	var binding []int
	for i, c := range r.Constraints {
		if c.Binding {
			binding = append(binding, i)
		}
	}
	if len(binding) == 0 {
		return
	}
	p.section("Binding constraints")
	p.headings("Name", "Relation", "Limit", "Shadow price")
	limit := numbers(len(binding), func(k int) float64 { return m.Constraints[binding[k]].Limit })
	price := numbers(len(binding), func(k int) float64 { return r.Constraints[binding[k]].ShadowPrice })
	for k, i := range binding[:min(len(binding), listedRows)] {
		c := &m.Constraints[i]
		p.line(xlsx.Text(c.Name, labelStyle), xlsx.Text(string(c.Relation), &xlsx.Style{Rule: xlsx.LightGrey, Align: xlsx.Right}), limit(k), price(k))
	}
	if more := len(binding) - listedRows; more > 0 {
		p.paragraph("… and " + phrase.Number(float64(more)) + " more.")
	}
}

// bars writes a chart beside its figures.
func (p *page) bars(title string, bars []phrase.Bar, format string) {
	if bars == nil {
		return
	}
	p.section(title)
	first, values := len(p.rows)+1, extent{}
	cell, _ := column{number: func(k int) float64 { return bars[k].Value }, format: format}.layOutNumbers(len(bars))
	for k, bar := range bars {
		values.include(bar.Value)
		p.line(xlsx.Text(bar.Name, &xlsx.Style{Rule: xlsx.LightGrey, Colour: xlsx.Grey}), cell(k))
	}
	axis := spanning(values.low, values.high)
	axis.Format = cmp.Or(format, axis.Format)
	p.charts = append(p.charts, xlsx.Chart{Title: title, XColumn: 1, Series: []xlsx.Series{{Column: 2, Colour: blue}}, Y: axis,
		BarsFrom: first, LastRow: len(p.rows), Row: first, Column: 3})
	p.rows = append(p.rows, make([]xlsx.Row, xlsx.BarRows(len(bars))-len(bars))...)
}
