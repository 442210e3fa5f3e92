package solver

import (
	"context"
	"testing"
)

func TestAStopDoesNotWaitForPreparation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	release, awaited := make(chan struct{}), make(chan bool)
	nothing := &Result{}
	result, err := unlessStoppedEarly(ctx, func(begin func() bool) (*Result, error) {
		<-release
		awaited <- begin()
		return &Result{}, nil
	}, func() *Result { return nothing })
	if close(release); result != nothing || err != nil || <-awaited {
		t.Error("the stopped solve was waited for, or may still report progress")
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause, _ := recover().(error); cause == nil || cause.Error() != "broken" {
			t.Errorf("recovered %v", cause)
		}
	}()
	_, _ = unlessStoppedEarly(t.Context(), func(func() bool) (*Result, error) { panic("broken") }, nil)
}
