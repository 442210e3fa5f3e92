package sheet

import "fmt"

// What Excel allows in a sheet.
const (
	WorkbookRows    = 1 << 20
	WorkbookColumns = 1 << 14
	WorkbookText    = 1<<15 - 1 // characters in a cell
)

// Limits on what is read. They are set together, so that a file that is past one is
// refused before 1 GB is in use.
const (
	MaxFileSize     = 256 << 20 // bytes on disk, of a file or of a folder's files
	MaxUnpackedSize = 1 << 30   // bytes of a workbook's parts that we read
	MaxText         = 256 << 20 // bytes of a workbook's text and formulas, with their bookkeeping
	MaxCells        = 12_000_000
	MaxRows         = 3_000_000 // filled rows in all sheets
	MaxSheets       = 10_000
	maxColumns      = 1<<24 - 1 // of a text file
)

// budget counts what a book has used of its limits.
type budget struct{ cells, rows, text int }

func (b *budget) check() error {
	switch {
	case b.cells > MaxCells:
		return PastLimit("%d million filled cells", MaxCells/1_000_000)
	case b.rows > MaxRows:
		return PastLimit("%d million filled rows", MaxRows/1_000_000)
	case b.text > MaxText:
		return PastLimit("%d MB of text and formulas", MaxText>>20)
	}
	return nil
}

type limitError string

func (e limitError) Error() string { return "it is past the limit of " + string(e) }

// PastLimit gives the cause for a file that is too large. The format names the limit.
func PastLimit(format string, limit int) error { return limitError(fmt.Sprintf(format, limit)) }
