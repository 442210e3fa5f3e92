package workspace

import (
	"context"
	"errors"

	"kaplan/internal/read/document"
	"kaplan/internal/write/phrase"
	"kaplan/ui/internal/tabular"
)

// Verdict is what a trial found.
type Verdict struct {
	Message
	Allowed bool // the edit may be made
}

// Trial finds out what an edit would give, without making it. It runs in the background.
type Trial func(context.Context, *document.Document) Verdict

// Try runs a trial on the document. Of several asked for in a hurry, as they are by
// typing, only the last is answered.
func (w *Workspace) Try(trial Trial, done func(Verdict)) {
	if w.tasks.trying.running() {
		w.nextTrial = func() { w.Try(trial, done) }
		w.tasks.trying.stop()
		return
	}
	d := w.Document()
	start(w, &w.tasks.trying, func(ctx context.Context) (Verdict, error) { return trial(ctx, d), nil }, func(verdict Verdict, fault error) {
		next := w.nextTrial
		switch w.nextTrial = nil; {
		case next != nil:
			next()
		case fault != nil:
			done(refusal(fault))
		default:
			done(verdict)
		}
	})
}

// Trial says what size of model the edit gives, or else its first problem. An edit
// that leaves problems is allowed, since they are listed and can be put right later.
func (edit Edit) Trial(_ context.Context, d *document.Document) Verdict {
	edited, err := edit(d)
	if err != nil {
		return refusal(err)
	}
	m, err := edited.Build(document.Options{})
	if err != nil {
		return Verdict{refusal(err).Message, true}
	}
	return Verdict{Message{"This gives a model of " + phrase.Size(m) + ".", tabular.Good}, true}
}

// unfilledError names what is still to be filled in, which is no fault of the user's yet.
type unfilledError string

func (what unfilledError) Error() string { return "fill in " + string(what) }

func refusal(err error) Verdict {
	if errors.As(err, new(unfilledError)) {
		return Verdict{Message: Message{Text: phrase.Sentence(err.Error())}}
	}
	problems := problemsOf(err)
	first := problems[0]
	if first.Place.File = ""; first.Place.Row == 0 {
		first.Place.Sheet = ""
	}
	return Verdict{Message: Message{firstOf(first.Error(), len(problems)), tabular.Bad}}
}
