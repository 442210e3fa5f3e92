package tables

import (
	"slices"
	"strings"

	"kaplan/internal/expr"
	"kaplan/internal/lazyregexp"
	"kaplan/model"
)

// allDifferent may be followed by the name of a group.
var allDifferent = lazyregexp.New(`^(?:all[ -]?different|different|dif)(?:[ :]+(.*))?$`)

// group is some variables that take the numbers from 1 to their count, in any order.
type group struct {
	name    string
	members []int
}

func (b *builder) joinGroup(name string, variable int) {
	k := slices.IndexFunc(b.groups, func(g group) bool { return g.name == name })
	if k < 0 {
		k, b.groups = len(b.groups), append(b.groups, group{name: name})
	}
	b.groups[k].members = append(b.groups[k].members, variable)
}

// addGroups comes after the tables' constraints, which keep their places.
func (b *builder) addGroups() {
	for _, g := range b.groups {
		nodes := make([]expr.Node, len(g.members))
		for k, j := range g.members {
			v := &b.model.Variables[j]
			nodes[k], v.Lower, v.Upper = b.nodes[j], max(v.Lower, 1), min(v.Upper, float64(len(nodes)))
		}
		if len(nodes) > 1 {
			b.model.Constraints = append(b.model.Constraints, model.Constraint{Name: strings.TrimSpace("all different " + g.name), Relation: model.Equal,
				Formula: b.graph.Call(expr.Repeats, nodes), Place: b.model.Variables[g.members[0]].Place})
		}
	}
}
