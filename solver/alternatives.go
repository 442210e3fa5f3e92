package solver

import (
	"context"
	"math"
	"slices"
	"strconv"
	"time"

	"kaplan/internal/expr"
	"kaplan/model"
	"kaplan/solver/internal/sensitivity"
	"kaplan/solver/internal/verify"
)

// Each question here is put to the solver as a model of its own.

// variant gives a model that may be changed freely, and that stands for no file.
func variant(m *model.Model) *model.Model {
	v := &model.Model{Sense: model.Minimise, Graph: m.Graph.Clone(), Variables: slices.Clone(m.Variables), Constraints: slices.Clone(m.Constraints)}
	for j := range v.Variables {
		v.Variables[j].Interior, v.Variables[j].Saved = math.NaN(), math.NaN()
	}
	return v
}

func solveVariant(ctx context.Context, m *model.Model) *Result {
	const gap = 1e-8
	s := newRun(ctx, m, Options{Method: Auto, Gap: gap}, time.Now(), func() bool { return true })
	s.search()
	return s.conclude()
}

// repair lets each limit give way, at a cost of 1 for its own size (Chinneck's elastic program).
func repair(ctx context.Context, m *model.Model) []NewLimit {
	elastic := variant(m)
	g := elastic.Graph
	var gives []expr.Node
	var weights []float64
	for i := range elastic.Constraints {
		c := &elastic.Constraints[i]
		for _, side := range map[model.Relation][]float64{model.AtMost: {-1}, model.AtLeast: {1}, model.Equal: {-1, 1}}[c.Relation] {
			if !expr.IsFinite(c.Limit) || g.Operation(c.Formula).Function == expr.Repeats {
				break
			}
			give := g.Var(len(elastic.Variables))
			elastic.Variables = append(elastic.Variables, model.Variable{Upper: math.Inf(1), Interior: math.NaN(), Saved: math.NaN()})
			c.Formula = g.Sum(0, []float64{1, side}, []expr.Node{c.Formula, give})
			gives, weights = append(gives, give), append(weights, 1/max(1, math.Abs(c.Limit)))
		}
	}
	elastic.Objective = g.Sum(0, weights, gives)
	r := solveVariant(ctx, elastic)
	if r.Status != Optimal {
		return nil
	}
	var changes []NewLimit
	at := verify.At(m, planOf(r)[:len(m.Variables)])
	for i := range m.Constraints {
		if c := &m.Constraints[i]; !at.Holds(c) {
			changes = append(changes, NewLimit{i, tidied(at.Value(c))})
		}
	}
	return changes
}

// tidied drops the digits that are rounding.
func tidied(v float64) float64 {
	const digits = 13
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64) // it reads its own output
	return v
}

// Another gives a plan of a linear model that is as good as those shown, which are optimal, and differs
// from them all. It is nil if none is found.
func Another(ctx context.Context, m *model.Model, shown ...*Result) *Result {
	const draws = 12
	if len(shown) == 0 || validate(m) != nil || shown[0].Status != Optimal || len(shown[0].Variables) != len(m.Variables) {
		return nil
	}
	var plans [][]float64
	for _, r := range shown {
		plans = append(plans, planOf(r))
	}
	x, _ := tie(ctx, m, shown[0], plans, draws+len(shown))
	if x == nil {
		return nil
	}
	next := *shown[0]
	at, _ := verify.OnSheet(m, x)
	next.Variables, next.Constraints, next.Objective = slices.Clone(next.Variables), slices.Clone(next.Constraints), at.Objective()
	for j, v := range x {
		next.Variables[j] = VariableResult{v, math.NaN(), math.NaN()}
	}
	for i := range m.Constraints {
		c, own := &m.Constraints[i], &next.Constraints[i]
		own.Value, own.Slack, own.Binding, own.ShadowPrice = at.Value(c), at.Slack(c), at.Binds(c), math.NaN()
	}
	return Advise(ctx, m, &next)
}

// tie seeks an optimal plan that is none of those given, by pushing irregular weights each way
// over all the plans that are as good. If neither way leaves the only one, it is unique.
func tie(ctx context.Context, m *model.Model, best *Result, plans [][]float64, draws int) (other []float64, unique *bool) {
	level := variant(m)
	relation := map[float64]model.Relation{1: model.AtMost, -1: model.AtLeast}[minimising(m)]
	level.Constraints = append(level.Constraints, model.Constraint{Formula: m.Objective, Relation: relation, Limit: best.Objective})
	decisions, reach := make([]expr.Node, len(m.Variables)), 10*max(1, slices.Max(plans[0]), -slices.Min(plans[0]))
	for j, at := range plans[0] {
		v := &level.Variables[j]
		decisions[j], v.Lower, v.Upper, v.Saved = level.Graph.Var(j), max(v.Lower, at-reach), min(v.Upper, at+reach), at
	}
	settled := true
	for attempt := 0; attempt < 2*draws && ctx.Err() == nil; attempt++ {
		level.Objective = level.Graph.Scale(float64(1-2*(attempt%2)), level.Graph.Sum(0, sensitivity.Irregular(len(decisions), attempt/2), decisions))
		r := solveVariant(ctx, level)
		x := planOf(r)
		if !math.IsNaN(r.Objective) && !slices.ContainsFunc(plans, func(plan []float64) bool { return isSamePlan(plan, x) }) {
			if at, difference := verify.OnSheet(m, x); difference == "" && at.IsFeasible() {
				return x, new(false)
			}
			settled = false
		}
		settled = settled && r.Status == Optimal
	}
	if settled && ctx.Err() == nil {
		return nil, new(true)
	}
	return nil, nil
}

func isSamePlan(a, b []float64) bool {
	const apart = 1e-4 // a plan may move less than this on the objective's tolerance alone
	return slices.EqualFunc(a, b, func(u, v float64) bool { return math.Abs(u-v) <= apart*max(1, math.Abs(u)) })
}
