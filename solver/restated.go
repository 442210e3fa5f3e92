package solver

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"kaplan/internal/expr"
	"kaplan/internal/lazyregexp"
	"kaplan/internal/source"
	"kaplan/model"
	"kaplan/solver/internal/reformulate"
	"kaplan/solver/internal/tour"
)

// formulas lists those of a model as the user wrote them, each after those that it reads.
func formulas(m *model.Model) []source.Formula {
	if m.Source.Sheet != nil {
		return m.Source.Sheet.Formulas()
	}
	var all []source.Formula
	for _, c := range m.Constraints {
		if m.Graph.Members(c.Formula) == nil {
			all = append(all, source.Formula{Node: c.Formula, Cell: c.Name, Text: c.Text})
		}
	}
	return append(all, source.Formula{Node: m.Objective, Cell: "the objective"})
}

// holding lists the formulas in which a wanted node first appears.
func holding(m *model.Model, g *expr.Graph, wanted func(expr.Node) bool) (found []source.Formula) {
	seen := make([]bool, g.Len())
	for _, f := range formulas(m) {
		holds := false
		for stack := []expr.Node{f.Node}; len(stack) > 0; {
			n := stack[len(stack)-1]
			if stack = stack[:len(stack)-1]; !seen[n] {
				seen[n], holds, stack = true, holds || wanted(n), append(stack, g.Operation(n).Args...)
			}
		}
		if holds {
			found = append(found, f)
		}
	}
	return found
}

var (
	rounding = lazyregexp.New(`\b(M?ROUND(?:UP|DOWN)?|INT|TRUNC|MOD|QUOTIENT|EVEN|ODD|CEILING[.A-Z]*|FLOOR[.A-Z]*)\(`)
	choosing = lazyregexp.New(`\b([A-Z]*IFS?|IFERROR|IFNA|SWITCH|AND|OR|NOT|MIN|MAX|ABS|SIGN|INDEX|CHOOSE|OFFSET|INDIRECT|X?MATCH|[VHX]?LOOKUP|LARGE|SMALL|MEDIAN|(?:RANK|PERCENTILE|QUARTILE)[.A-Z]*)\(`)
)

// restatements says what will be done with the formulas that keep a model from being convex.
func restatements(ctx context.Context, written *model.Model, r *reformulate.Reformulation) (sentences []string) {
	if r.IsConvex() {
		return nil
	}
	if t := tour.Find(ctx, r); t != nil {
		return []string{fmt.Sprintf("The order of %d stops was turned into a yes/no choice for each leg of a tour.", t.Stops())}
	}
	lifted := r.Lift(ctx)
	if lifted == nil {
		if culprit := unbounded(written, r); culprit != "" {
			return []string{"The sheet will be searched by trying values, as " + culprit + "."}
		}
		return nil
	}
	type kind struct{ function, into string }
	var kinds []kind
	counts, restated := map[kind]int{}, lifted.Restated()
	for _, f := range holding(written, r.Model.Graph, func(n expr.Node) bool { _, is := slices.BinarySearch(restated, n); return is }) {
		k, text := kind{into: "yes/no choices"}, strings.ToUpper(f.Text)
		if name := choosing().FindStringSubmatch(text); name != nil {
			k.function = name[1] + " "
		} else if name := rounding().FindStringSubmatch(text); name != nil {
			k = kind{name[1] + " ", "whole-number decisions"}
		}
		if counts[k]++; counts[k] == 1 {
			kinds = append(kinds, k)
		}
	}
	for _, k := range kinds {
		sentences = append(sentences, fmt.Sprintf("%d %s%s turned into %s.", counts[k], k.function, map[bool]string{true: "formula was", false: "formulas were"}[counts[k] == 1], k.into))
	}
	for _, group := range r.Model.Graph.Permutations() {
		sentences = append(sentences, fmt.Sprintf("%d all-different decisions were turned into a yes/no choice for each value.", len(group)))
	}
	return sentences
}

// unbounded names the first formula that is known only by its values, or is empty.
func unbounded(written *model.Model, r *reformulate.Reformulation) string {
	g, function := r.Model.Graph, (*expr.Function)(nil)
	found := holding(written, g, func(n expr.Node) bool {
		fn := g.Operation(n).Function
		if fn == nil || fn.Profile != nil || fn == expr.Repeats {
			return false
		}
		function = cmp.Or(function, fn)
		return true
	})
	const cause = " can be computed but not bounded"
	for n := range expr.Node(g.Len()) {
		if fn := g.Operation(n).Function; fn != nil && fn.OfSheet {
			return fn.Name + cause
		}
	}
	if len(found) == 0 {
		return ""
	}
	return function.Name + " in " + found[0].Cell + cause
}
