package workspace

import (
	"context"
	"fmt"
	"time"

	"kaplan/internal/read/document"
	"kaplan/internal/write/phrase"
	"kaplan/model"
	"kaplan/solver"
	"kaplan/ui/internal/tabular"
)

// plan is one of a run's equally good results, as its sheets show it.
type plan struct {
	result  *solver.Result
	overlay *overlay
}

func (r *Run) show(index int) {
	r.shownPlan, r.Result, r.overlay = index, r.plans[index].result, r.plans[index].overlay
	r.Revision++
}

// advise follows a solve, so that the answer need not wait for it.
func (w *Workspace) advise(r *Run) {
	first := r.plans[0]
	start(w, &w.tasks.advising, func(ctx context.Context) (*solver.Result, error) {
		return solver.AdviseBriefly(ctx, r.Model, first.result), nil
	},
		func(advised *solver.Result, err error) {
			if err != nil {
				w.OnError(err)
				return
			}
			if first.result = advised; first.overlay != nil {
				first.overlay = new(*first.overlay)
				first.overlay.result = advised
			}
			r.plans[0] = first
			r.show(0)
		})
}

func (r *Run) advice() *solver.Advice {
	if !r.Solved() || r.Result.Advice == nil {
		return &solver.Advice{}
	}
	return r.Result.Advice
}

// HasTie says that another plan is as good.
func (r *Run) HasTie() bool {
	return r.Solved() && (len(r.plans) > 1 || r.advice().Unique != nil && !*r.advice().Unique)
}

// NextPlan shows another plan that is as good. When no new one is found it goes round those that were.
func (w *Workspace) NextPlan() {
	const patience = 10 * time.Second
	r := w.Run
	if r.allFound || r.shownPlan+1 < len(r.plans) {
		r.show((r.shownPlan + 1) % len(r.plans))
		w.changed()
		return
	}
	var shown []*solver.Result
	for _, p := range r.plans {
		shown = append(shown, p.result)
	}
	start(w, &w.tasks.advising, func(ctx context.Context) (next plan, _ error) {
		ctx, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		if next.result = solver.Another(ctx, r.Model, shown...); next.result != nil {
			next.overlay = r.unsolved.solved(next.result)
		}
		return next, nil
	}, func(next plan, _ error) {
		if r.allFound = next.result == nil; !r.allFound {
			r.plans = append(r.plans, next)
		}
		r.show((r.shownPlan + 1) % len(r.plans))
	})
	w.changed()
}

// firstTip is the one sentence of advice that is always in view.
func (r *Run) firstTip() string {
	switch tips := phrase.Tips(r.Model, r.Result); {
	case r.allFound:
		return fmt.Sprintf("This is plan %d of the %d equally good ones that were found.", r.shownPlan+1, len(r.plans))
	case len(r.plans) > 1:
		return fmt.Sprintf("This is plan %d, which is as good as the others.", r.shownPlan+1)
	case r.HasRepair() && len(tips) > 1:
		return tips[0].Text + " " + phrase.Count(len(tips)-1, "other limit") + " must move too: see Advice."
	case len(tips) > 0:
		return tips[0].Text
	}
	return ""
}

// HasRepair says that new limits are known which make an infeasible model feasible.
func (r *Run) HasRepair() bool { return len(r.advice().Repair) > 0 }

// Repair is the Edit that sets them.
func (r *Run) Repair() Edit {
	m, limits := r.Model, map[int]float64{}
	for _, change := range r.advice().Repair {
		limits[change.Constraint] = change.Needed
	}
	return func(d *document.Document) (*document.Document, error) { return d.WithLimits(m, limits) }
}

func (r *Run) tipPages() []Page {
	tips := phrase.Tips(r.Model, r.Result)
	if len(tips) == 0 {
		return nil
	}
	return []Page{{Title: "Advice", Table: tabular.Of(len(tips), words("Advice", func(k int) string { return tips[k].Text })),
		Place: func(k int) model.Place { return tips[k].Place }}}
}

func (r *Run) rangePages() []Page {
	m, result, a := r.Model, r.Result, r.advice()
	if a.Costs == nil {
		return nil
	}
	allowance := func(heading string, of func(int) float64) tabular.Column {
		return column(heading, func(i int) tabular.Cell {
			return tabular.Cell{Text: phrase.Allowance(of(i)), Value: of(i), IsNumber: true}
		})
	}
	return []Page{
		{Title: "Cost ranges", Place: variablePlaces(m), Table: tabular.Of(len(a.Costs), variableNames(m),
			numbers("Value", func(j int) float64 { return result.Variables[j].Value }),
			numbers("Coefficient", func(j int) float64 { return a.Costs[j].Coefficient }),
			allowance("May rise by", func(j int) float64 { return a.Costs[j].Increase }),
			allowance("May fall by", func(j int) float64 { return a.Costs[j].Decrease }))},
		{Title: "Limit ranges", Place: constraintPlaces(m), Empty: "The model has no constraints.", Table: tabular.Of(len(a.Limits), constraintNames(m), limits(m),
			numbers("Price as it rises", func(i int) float64 { return result.Constraints[i].ShadowPrice }),
			allowance("By up to", func(i int) float64 { return a.Limits[i].Increase }),
			numbers("Price as it falls", func(i int) float64 { return a.Limits[i].PriceBelow }),
			allowance("By up to", func(i int) float64 { return a.Limits[i].Decrease }))},
	}
}

// FirstInConflict gives the first cell of an infeasible model's conflict.
func (r *Run) FirstInConflict() (model.Place, bool) {
	if len(r.Result.Conflict) == 0 {
		return model.Place{}, false
	}
	return conditionPlace(r.Model, r.Result.Conflict[0]), true
}
