package phrase

import (
	"cmp"
	"math"
	"slices"

	"kaplan/model"
	"kaplan/solver"
)

// Bar is one entry of a bar chart.
type Bar struct {
	Name  string
	Value float64
}

// mostBars is how many a chart can label.
const mostBars = 12

// BoundsHaveStory says that a history has two different states with both bounds known, or three with one.
func BoundsHaveStory(history []solver.Step) bool {
	var both, either int
	for i, step := range history {
		if i > 0 && step.LowerBound == history[i-1].LowerBound && step.UpperBound == history[i-1].UpperBound {
			continue
		}
		if Known(step.LowerBound) && Known(step.UpperBound) {
			both++
		}
		if Known(step.LowerBound) || Known(step.UpperBound) {
			either++
		}
	}
	return both >= 2 || either >= 3
}

// DecisionBars gives the largest decisions, in the model's order; nil if they make no chart.
func DecisionBars(m *model.Model, r *solver.Result) []Bar {
	var bars []Bar
	for j, v := range r.Variables {
		if Known(v.Value) && (v.Value != 0 || len(r.Variables) <= mostBars) {
			bars = append(bars, Bar{m.Variables[j].Name, v.Value})
		}
	}
	return foremost(bars, math.Abs)
}

// UsageBars gives the share of each limit that is used, for those nearest their limits; nil if they make no chart.
func UsageBars(m *model.Model, r *solver.Result) []Bar {
	var bars []Bar
	for i, c := range m.Constraints {
		if share := r.Constraints[i].Value / c.Limit; c.Limit > 0 && c.Relation != model.Equal && Known(share) {
			bars = append(bars, Bar{c.Name, share})
		}
	}
	return foremost(bars, func(share float64) float64 { return -math.Abs(share - 1) })
}

func foremost(bars []Bar, rank func(value float64) float64) []Bar {
	if len(bars) < 2 || !slices.ContainsFunc(bars, func(b Bar) bool { return b.Value != 0 }) {
		return nil
	}
	order := make([]int, len(bars))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(rank(bars[b].Value), rank(bars[a].Value)) })
	var kept []Bar
	for _, k := range slices.Sorted(slices.Values(order[:min(len(order), mostBars)])) {
		kept = append(kept, bars[k])
	}
	return kept
}

// The titles of those charts.
const (
	DecisionsTitle = "The largest decisions"
	UsageTitle     = "Each constraint as a share of its limit"
)
