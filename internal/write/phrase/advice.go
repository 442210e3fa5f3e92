package phrase

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"kaplan/internal/lazyregexp"
	"kaplan/model"
	"kaplan/solver"
)

// Tip is a sentence of advice, and the cell that it is about.
type Tip struct {
	Text  string
	Place model.Place
}

// Tips gives what a result advises, the most useful first.
func Tips(m *model.Model, r *solver.Result) []Tip {
	a := cmp.Or(r.Advice, &solver.Advice{})
	if r.Status != solver.Optimal {
		return repairTips(m, a.Repair)
	}
	var tips []Tip
	if a.Unique != nil && !*a.Unique {
		tips = append(tips, Tip{Text: "Another plan is just as good, so you may choose between them on other grounds."})
	}
	tips = append(append(tips, priceTips(m, r, a)...), idleTips(m, r, a)...)
	if a.Unique != nil && *a.Unique {
		tips = append(tips, Tip{Text: "No other plan is as good."})
	}
	return tips
}

func repairTips(m *model.Model, repair []solver.NewLimit) []Tip {
	var tips []Tip
	for k, change := range repair {
		c := &m.Constraints[change.Constraint]
		text := fmt.Sprintf("%s the limit of %s from %s to %s.", map[bool]string{true: "raise", false: "lower"}[change.Needed > c.Limit], c.Name, Number(c.Limit), Number(change.Needed))
		tips = append(tips, Tip{map[bool]string{true: "To make it feasible with the least change, ", false: "Also "}[k == 0] + text, c.Place})
	}
	return tips
}

// mostTips is how many of one kind are worth reading.
const mostTips = 20

// priceTips puts first the limits of which one per cent is worth the most.
func priceTips(m *model.Model, r *solver.Result, a *solver.Advice) []Tip {
	var moves []move
	for i, c := range m.Constraints {
		best := move{constraint: i, way: 1, gain: r.Constraints[i].ShadowPrice * gaining(m), reach: math.NaN()}
		if a.Limits != nil {
			best.reach = a.Limits[i].Increase
			if gain := -a.Limits[i].PriceBelow * gaining(m); gain > 0 || !Known(best.gain) {
				best = move{constraint: i, way: -1, gain: gain, reach: a.Limits[i].Decrease}
			}
		}
		if best.weight = math.Abs(best.gain) * max(1, math.Abs(c.Limit)); best.weight > roundingShare*math.Abs(r.Objective) {
			moves = append(moves, best)
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(b.weight, a.weight) })
	var tips []Tip
	for _, mv := range moves[:min(len(moves), mostTips)] {
		tips = append(tips, Tip{mv.sentence(m, r), m.Constraints[mv.constraint].Place})
	}
	return tips
}

func gaining(m *model.Model) float64 {
	if m.Sense == model.Minimise {
		return -1
	}
	return 1
}

// move is a change of one limit by one unit. Its reach is NaN where that is not known.
type move struct {
	constraint               int
	way, gain, reach, weight float64
}

var (
	// A name such as "Labour hours used" holds its own unit, and a word that fits only the sheet.
	unitInName = lazyregexp.New(`(?i)\s*\(?\b(hour|minute|day|week|acre|tonne|ton|pound|gallon|litre|barrel)s\b\)?( of\b)?`)
	sideInName = lazyregexp.New(`(?i)\s+(used|lhs|usage)$`)
)

func (mv move) sentence(m *model.Model, r *solver.Result) string {
	name, unit := sideInName().ReplaceAllString(m.Constraints[mv.constraint].Name, ""), "unit"
	subject := " of " + name
	if match := unitInName().FindStringSubmatch(name); match != nil {
		rest := strings.TrimSpace(strings.Replace(name, match[0], "", 1))
		if unit, subject = strings.ToLower(match[1]), " of "+rest; rest == "" {
			subject = ""
		}
	}
	opening, further := "One more "+unit, "more "+unit+"s"
	if mv.way < 0 {
		opening, further = "One "+unit+" less", unit+"s less"
	}
	verb, ending := "is worth", "for up to "+Number(mv.reach)+" "+further
	if mv.gain < 0 {
		verb = "costs"
	} else if m.Sense == model.Minimise {
		verb = "saves"
	}
	switch {
	case r.IntegersFixed:
		ending = "at the margin, with the whole numbers held"
	case math.IsNaN(mv.reach):
		ending = "at the margin"
	case math.IsInf(mv.reach, 0):
		ending = "however far it goes"
	case mv.reach == 1:
		ending = "but only the one"
	case mv.reach < 1:
		ending = "but only for the first " + Number(mv.reach) + " of it"
	}
	return fmt.Sprintf("%s%s %s %s, %s.", opening, subject, verb, price(math.Abs(mv.gain)), ending)
}

// price shows cents where they are all that there is, or all that matters.
func price(v float64) string {
	if cents := math.Round(v * 100); v >= 1 && v < 1000 && int(cents)%100 != 0 {
		return fmt.Sprintf("%.2f", cents/100)
	}
	return Amount(v)
}

// idleTips puts first the unused decisions that are nearest to being worth using.
func idleTips(m *model.Model, r *solver.Result, a *solver.Advice) []Tip {
	var idle []int
	needed := func(j int) float64 {
		return map[float64]float64{1: a.Costs[j].Increase, -1: a.Costs[j].Decrease}[gaining(m)]
	}
	for j, c := range a.Costs {
		if r.Variables[j].Value == 0 && m.Variables[j].Lower == 0 && c.Coefficient != 0 && needed(j) > 0 && Known(needed(j)) {
			idle = append(idle, j)
		}
	}
	slices.SortStableFunc(idle, func(j, k int) int {
		return cmp.Compare(needed(j)/math.Abs(a.Costs[j].Coefficient), needed(k)/math.Abs(a.Costs[k].Coefficient))
	})
	var tips []Tip
	for _, j := range idle[:min(len(idle), mostTips)] {
		now := a.Costs[j].Coefficient
		tips = append(tips, Tip{fmt.Sprintf("%s is not worth using until its %s from %s to %s.", m.Variables[j].Name,
			map[float64]string{1: "value for each unit rises", -1: "cost for each unit falls"}[gaining(m)], Number(now), Number(now+gaining(m)*needed(j))), m.Variables[j].Place})
	}
	return tips
}

// Allowance gives how far something may move.
func Allowance(v float64) string {
	if math.IsInf(v, 0) {
		return "no limit"
	}
	return Number(v)
}
