package model

import (
	"strconv"
	"strings"
)

// Place is where something stands in the user's files. Any part may be absent.
type Place struct {
	File        string
	Sheet       string
	Row, Column int // from 1
}

// Cell gives the address without the file, such as Plan!B4.
func (p Place) Cell() string {
	if p.Row == 0 || p.Column == 0 {
		return p.Sheet
	}
	address := strconv.Itoa(p.Row)
	for c := p.Column; c > 0; c = (c - 1) / 26 {
		address = string(rune('A'+(c-1)%26)) + address
	}
	if p.Sheet == "" {
		return address
	}
	return p.Sheet + "!" + address
}

// String gives the file and the address, such as "plan.xlsx: Plan!B4".
func (p Place) String() string { return joinPresent(p.File, p.Cell()) }

// Problem is one fault in a file.
type Problem struct { //nolint:errname // the analyst's word, also on screen and in JSON
	Place Place
	Cause string
}

// Error gives the place and then the cause.
func (p Problem) Error() string { return joinPresent(p.Place.String(), p.Cause) }

// Problems is the error for a file at fault. It lists every fault found.
type Problems []Problem //nolint:errname // as Problem

// Error gives one problem a line.
func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.Error()
	}
	return strings.Join(lines, "\n")
}

func joinPresent(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return a + ": " + b
}
