package report

import (
	"math"
	"slices"

	"kaplan/internal/write/phrase"
	"kaplan/internal/write/xlsx"
	"kaplan/solver"
)

// The colours of the lines, which colour-blind readers can tell apart.
const blue, orange = "2E75B6", "ED7D31"

// markedPoints is the most that a chart shows one by one.
const markedPoints = 60

// thin keeps this many steps, evenly spaced, with the first and the last.
func thin(history []solver.Step, count int) []solver.Step {
	kept := make([]solver.Step, count)
	for i := range kept {
		kept[i] = history[int64(i)*int64(len(history)-1)/int64(count-1)]
	}
	return kept
}

func historySheet(history []solver.Step) xlsx.Sheet {
	const iterationColumn, lowerColumn, upperColumn, gapColumn = 1, 2, 3, 4
	bounds := boundsAxis(history)
	boundsFormat := fractionLook(max(-bounds.Min, bounds.Max), shownDigits+1).format
	s := table(historyName, len(history), []column{
		{heading: "Iteration", number: func(i int) float64 { return float64(history[i].Iteration) }},
		{heading: "Lower bound", number: func(i int) float64 { return history[i].LowerBound }, format: boundsFormat},
		{heading: "Upper bound", number: func(i int) float64 { return history[i].UpperBound }, format: boundsFormat},
		{heading: "Gap", number: func(i int) float64 { return history[i].Gap }, format: gapFormat},
		{heading: "Cuts", number: func(i int) float64 { return float64(history[i].Cuts) }},
		{heading: "Step", text: func(i int) string { return history[i].Kind }, align: xlsx.Centre},
		{heading: "Seconds", number: func(i int) float64 { return history[i].Elapsed.Seconds() }, format: secondsFormat},
	})
	if s.Frozen = 0; !phrase.BoundsHaveStory(history) {
		return s
	}
	chart := xlsx.Chart{
		XTitle: "Iteration", XColumn: iterationColumn, X: iterationAxis(history), LastRow: max(2, len(history)+1),
		Markers: len(history) <= markedPoints, Row: 2, Column: len(s.Widths) + 2,
	}
	closing, gap := chart, chart
	closing.Title, closing.YTitle, closing.Y = "Bounds on the optimum", "Objective", bounds
	closing.Series = []xlsx.Series{{Column: lowerColumn, Colour: blue}, {Column: upperColumn, Colour: orange}}
	gap.Title, gap.YTitle, gap.Y = "Gap between the bounds", "Relative gap (log scale)", gapAxis(history)
	gap.Series, gap.Row = []xlsx.Series{{Column: gapColumn, Colour: xlsx.Navy}}, chart.Row+xlsx.ChartRows+1
	// A log axis has no place for a gap of zero, and Excel complains of one.
	open := history
	if closed := slices.IndexFunc(history, func(step solver.Step) bool { return step.Gap <= 0 }); closed >= 0 {
		open = history[:closed]
	}
	gap.LastRow, s.Charts = len(open)+1, []xlsx.Chart{closing}
	if len(open) > 1 && phrase.Known(open[len(open)-2].Gap) {
		s.Charts = append(s.Charts, gap)
	}
	return s
}

func iterationAxis(history []solver.Step) xlsx.Axis {
	last := 1
	if len(history) > 0 {
		last = max(last, history[len(history)-1].Iteration)
	}
	axis := spanning(0, float64(last))
	axis.Step, axis.Format = max(1, axis.Step), wholeFormat
	return axis
}

// boundsAxis frames the bounds as they close. The first ones may be so far off that
// showing them would flatten all the rest.
func boundsAxis(history []solver.Step) xlsx.Axis {
	const near = 2 // a relative gap
	all, closing := emptyExtent(), emptyExtent()
	for _, step := range history {
		all.include(step.LowerBound, step.UpperBound)
		if step.Gap <= near {
			closing.include(step.LowerBound, step.UpperBound)
		}
	}
	if closing.high-closing.low > math.Abs(closing.high)/100 {
		return spanning(closing.low, closing.high)
	}
	return spanning(all.low, all.high)
}

func gapAxis(history []solver.Step) xlsx.Axis {
	gaps := emptyExtent()
	gaps.include(solver.DefaultGap, 1)
	for _, step := range history {
		if step.Gap > 0 {
			gaps.include(step.Gap)
		}
	}
	// These count powers of ten.
	const lowest, highest, mostSteps = -17, 6, 8
	low, high := max(lowest, math.Floor(math.Log10(gaps.low))), min(highest, math.Ceil(math.Log10(gaps.high)))
	step := math.Ceil((high - low) / mostSteps)
	return xlsx.Axis{
		Log: true, Format: "0E+00", Step: math.Pow(10, step),
		Min: math.Pow(10, step*math.Floor(low/step)), Max: math.Pow(10, step*math.Ceil(high/step)),
	}
}

// extent is the range of some finite numbers.
type extent struct{ low, high float64 }

func emptyExtent() extent { return extent{math.Inf(1), math.Inf(-1)} }

func (e *extent) include(values ...float64) {
	for _, v := range values {
		if phrase.Known(v) {
			e.low, e.high = min(e.low, v), max(e.high, v)
		}
	}
}

// spanning gives an axis that covers low to high in a few round steps.
func spanning(low, high float64) xlsx.Axis {
	if size := max(math.Abs(low), math.Abs(high)); high-low < size*1e-5 { // too close to label apart
		low, high = low-size/20, high+size/20
	}
	if !(high > low) || math.IsInf(high-low, 0) {
		return xlsx.Axis{}
	}
	const mostSteps = 8
	step := math.Pow(10, math.Floor(math.Log10((high-low)/mostSteps)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step*mostSteps >= high-low {
			step *= factor
			break
		}
	}
	axis := xlsx.Axis{Min: math.Floor(low/step) * step, Max: math.Ceil(high/step) * step, Step: step}
	if max(-low, high) >= largestPlain {
		axis.Format = exponentFormat
	} else if step >= 1 {
		axis.Format = wholeFormat
	}
	return axis
}
