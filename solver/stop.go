package solver

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"sync/atomic"
	"time"

	"kaplan/model"
)

// stopGrace is how long a stopped solve that has nothing to show is waited for.
const stopGrace = 100 * time.Millisecond

// unlessStoppedEarly gives the outcome of solve. Preparing a very large model cannot be
// interrupted, so a solve that is stopped before it calls begin is left to wind down
// alone, and begin then says false.
func unlessStoppedEarly(ctx context.Context, solve func(begin func() bool) (*Result, error), nothing func() *Result) (*Result, error) {
	const preparing, begun, abandoned = 0, 1, 2
	var (
		state  atomic.Int32
		result *Result
		err    error
		fault  error
	)
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer func() {
			if cause := recover(); cause != nil {
				fault = &panicError{fmt.Sprint(cause), debug.Stack()}
			}
		}()
		result, err = solve(func() bool { return state.CompareAndSwap(preparing, begun) || state.Load() == begun })
	}()
	select {
	case <-done:
	case <-ctx.Done():
		select {
		case <-done:
		case <-time.After(stopGrace):
			if state.CompareAndSwap(preparing, abandoned) {
				return nothing(), nil
			}
			<-done
		}
	}
	if fault != nil {
		panic(fault) // where the caller can recover it
	}
	return result, err
}

// panicError is a panic taken to another goroutine, with the stack on which it arose.
type panicError struct {
	cause string
	stack []byte
}

func (p *panicError) Error() string { return p.cause }
func (p *panicError) Stack() []byte { return p.stack }

// emptyResult is that of a solve that was stopped before its first iteration.
func emptyResult(ctx context.Context, m *model.Model, options Options, started time.Time) *Result {
	nan := math.NaN()
	unknown := Convexity{Unknown, "The solve was stopped before this was looked at."}
	return &Result{Status: Limit, Message: stopReason(ctx, options),
		Method: options.Method, GapTarget: options.Gap, TimeLimit: options.TimeLimit,
		Objective: nan, LowerBound: math.Inf(-1), UpperBound: math.Inf(1), Gap: math.Inf(1),
		Variables:   slices.Repeat([]VariableResult{{nan, nan, nan}}, len(m.Variables)),
		Constraints: slices.Repeat([]ConstraintResult{{Value: nan, Slack: nan, ShadowPrice: nan, Convexity: unknown}}, len(m.Constraints)),
		Warnings:    slices.Clone(m.Warnings), Elapsed: time.Since(started)}
}

var errTimeLimit = errors.New("the time limit was reached")

func stopReason(ctx context.Context, options Options) string {
	switch cause := context.Cause(ctx); {
	case errors.Is(cause, errTimeLimit):
		return fmt.Sprintf("the time limit of %v was reached", options.TimeLimit)
	case cause != nil:
		return "the solve was stopped"
	}
	return fmt.Sprintf("the limit of %d iterations was reached", options.MaxIterations)
}
