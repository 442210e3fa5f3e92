package cli

import (
	"context"
	"errors"
	"fmt"

	"kaplan/exporter"
)

func (p Program) convert(_ context.Context, r *request) (int, error) {
	r.output = r.files[1]
	if err := r.checkOutput(); err != nil {
		return exitError, err
	}
	file, err := r.open(r.files[0])
	// With no flags, a workbook is converted whether it holds one model, several or none.
	if err == nil && len(r.reading) > 0 {
		file, err = file.With(r.reading...)
	}
	if err != nil {
		return exitError, err
	}
	notes, err := exporter.Convert(r.output, file)
	if errors.Is(err, exporter.ErrEnding) {
		return exitUsage, usageError{err}
	} else if err != nil {
		return exitError, err
	}
	for _, note := range notes {
		fmt.Fprintln(p.Err, "kaplan:", printable(note))
	}
	fmt.Fprintf(p.Out, "Wrote %s.\n", r.output)
	return exitOK, nil
}
