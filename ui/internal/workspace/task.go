package workspace

import (
	"context"
	"fmt"
)

// task is one kind of background work, of which only the latest counts.
type task struct {
	cancel context.CancelFunc // nil when nothing is running
	turn   int
}

func (t *task) running() bool { return t.cancel != nil }

// stop asks the work to end early. What it returns is still delivered.
func (t *task) stop() {
	if t.running() {
		t.cancel()
	}
}

// abandon stops the work and discards what it returns.
func (t *task) abandon() {
	t.stop()
	t.cancel = nil
	t.turn++
}

// start does work on a new goroutine in place of any that t was doing, then calls done
// on the window's thread. A panic in work reaches done as an error.
func start[T any](w *Workspace, t *task, work func(context.Context) (T, error), done func(T, error)) {
	t.abandon()
	ctx, cancel := context.WithCancel(context.Background())
	t.cancel = cancel
	turn := t.turn
	w.unfinished++
	go func() {
		value, err := guarded(ctx, work)
		cancel()
		w.post(func() {
			w.unfinished--
			if t.turn == turn {
				t.cancel = nil
				done(value, err)
				w.changed()
			}
		})
	}()
}

func guarded[T any](ctx context.Context, work func(context.Context) (T, error)) (value T, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("Kaplan met a fault of its own (%v). Your model and your edits are unharmed", cause)
		}
	}()
	return work(ctx)
}
