package xlsx

import (
	"regexp"
	"strconv"
	"strings"
	"sync"

	"kaplan/internal/read/sheet"
)

// formulaPieces matches what must be passed over whole (a string, a quoted sheet, a
// table's column), and otherwise words joined by colons, with the sign that follows.
var formulaPieces = sync.OnceValue(func() *regexp.Regexp {
	const word = `[\pL\pN\pM_.$\\?]+`
	return regexp.MustCompile(`"[^"]*"|'[^']*'|\[(?:'.|[^\]'])*\]|` + word + `(?::` + word + `)*[(!\[]?`)
})

// shifted gives a formula as it reads when copied down and to the right.
func shifted(formula string, rows, columns int) string {
	return formulaPieces().ReplaceAllStringFunc(formula, func(piece string) string {
		if strings.ContainsAny(piece[:1], `"'[`) || strings.HasSuffix(piece, "!") {
			return piece
		}
		words := strings.Split(piece, ":")
		ends := make([]referenceEnd, len(words))
		for i, word := range words {
			ends[i] = readEnd(word)
		}
		// A lone A or 1 is a name or a number; A:B and 1:2 are whole columns and rows.
		lines := len(ends) == 2 && (ends[0].column > 0 && ends[1].column > 0 && ends[0].row+ends[1].row == 0 ||
			ends[0].row > 0 && ends[1].row > 0 && ends[0].column+ends[1].column == 0)
		for i, end := range ends {
			if lines || end.row > 0 && end.column > 0 {
				words[i] = end.moved(rows, columns)
			}
		}
		return strings.Join(words, ":")
	})
}

// referenceEnd is one end of a range, such as $B2. A part that is absent is 0.
type referenceEnd struct {
	column, row           int
	columnFixed, rowFixed bool
}

// readEnd gives the zero referenceEnd for a word that is none.
func readEnd(word string) (end referenceEnd) {
	letters := strings.TrimRight(word, "0123456789")
	if digits := word[len(letters):]; digits != "" {
		end.row, _ = strconv.Atoi(digits) // too long a number comes out too large
		letters, end.rowFixed = strings.CutSuffix(letters, "$")
	}
	if letters != "" {
		letters, end.columnFixed = strings.CutPrefix(letters, "$")
		at, ok := sheet.ParseRange(letters + "1")
		if end.column = at.Left; !ok || at.Top != 1 || at.Left > sheet.WorkbookColumns {
			return referenceEnd{}
		}
	}
	if end.row > sheet.WorkbookRows {
		return referenceEnd{}
	}
	return end
}

// moved writes the end after a move. Like Excel's, it wraps round the edges of the sheet.
func (end referenceEnd) moved(rows, columns int) (text string) {
	wrap := func(position, size int) int { return (position-1+size)%size + 1 }
	switch {
	case end.columnFixed:
		text = "$" + sheet.ColumnName(end.column)
	case end.column > 0:
		text = sheet.ColumnName(wrap(end.column+columns, sheet.WorkbookColumns))
	}
	switch {
	case end.rowFixed:
		text += "$" + strconv.Itoa(end.row)
	case end.row > 0:
		text += strconv.Itoa(wrap(end.row+rows, sheet.WorkbookRows))
	}
	return text
}
