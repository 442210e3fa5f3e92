// Package exchange reads the text files in which solvers exchange models, MPS and LP, and
// lays each out as the tables of a table model.
package exchange

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/read/sheet"
	"kaplan/internal/read/tables"
)

// Limits on a file, besides sheet.MaxFileSize, which holds for it unpacked too.
const (
	maxRows    = 1_000_000
	maxEntries = 5_000_000 // coefficients
	maxName    = 1_000     // bytes
)

// ErrOtherFormat is Read's error for a file that is neither MPS nor LP.
var ErrOtherFormat = errors.New("neither MPS nor LP")

// Read reads an MPS or an LP file, which may be compressed with gzip.
func Read(file string, data []byte) (*sheet.Book, error) {
	data, err := unpacked(data)
	if err != nil {
		return nil, err
	}
	// Without its zeros and its mark, the start of a file in UTF-16 can be judged too.
	start := bytes.ReplaceAll(bytes.TrimLeft(data[:min(len(data), 256<<10)], "\xef\xbb\xbf\xff\xfe"), []byte{0}, nil)
	isMPS, isLP := mpsStart().Match(start), lpStart().Match(start) || lpSolveStart().Match(start)
	// The ending counts only for a file that is nothing else, to find the line at fault.
	ending := filepath.Ext(strings.TrimSuffix(strings.ToLower(file), ".gz"))
	named := ending == ".mps" || ending == ".qps" || ending == ".lp"
	if !isMPS && !isLP && !named {
		return nil, ErrOtherFormat
	}
	text, err := sheet.Decode(data)
	if err != nil || strings.TrimSpace(text) == "" {
		return nil, ErrOtherFormat
	}
	if !strings.Contains(text, "\n") {
		text = strings.ReplaceAll(text, "\r", "\n")
	}
	var p *problem
	switch {
	case isMPS:
		p, err = readMPS(text)
	case tableMarker().MatchString(text): // a table model may have a title such as "Maximise profit"
		err = ErrOtherFormat
	case lpSolveStart().Match(start):
		err = errors.New("this LP file has lp_solve's syntax, not CPLEX's; have lp_solve write it as MPS, with -wfmps")
	case ending == ".lp" || isLP && lpSection().MatchString(text):
		p, err = readLP(text)
	case named:
		p, err = readMPS(text)
	default:
		err = ErrOtherFormat
	}
	if err != nil {
		return nil, err
	}
	return p.book(file)
}

var (
	mpsStart     = lazyregexp.New(`(?i)^(\*[^\r\n]*[\r\n]|\s)*((NAME|OBJSENSE?|OBJNAME|MAX|MIN|\*| )[^\r\n]*[\r\n]+)*ROWS[ \t]*[\r\n]\s*(\*|[NLGE][ \t])`)
	lpStart      = lazyregexp.New(`(?i)^(\\[^\r\n]*[\r\n]|\s)*(min|max)(imi[sz]e|imum)?[\s\\]`)
	lpSolveStart = lazyregexp.New(`(?is)^(/\*.*?\*/|//[^\r\n]*|\s)*(min|max)(imi[sz]e)?:[^,"]*;`)
	lpSection    = lazyregexp.New(`(?im)^[ \t]*(subject to|such that|s\.?t\.?|bounds|end)(\s|$)`)
	tableMarker  = lazyregexp.New(`(?im)^[\s",;|]*\[ *(variables|c) *\]`)
)

func unpacked(data []byte) ([]byte, error) {
	if !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return data, nil
	}
	in, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		data, err = io.ReadAll(io.LimitReader(in, sheet.MaxFileSize+1))
	}
	switch {
	case err != nil:
		return nil, errors.New("this compressed (gzip) file is damaged or cut short")
	case len(data) > sheet.MaxFileSize:
		return nil, sheet.PastLimit("%d MB on unpacked size", sheet.MaxFileSize>>20)
	}
	return data, nil
}

// problem is a model as both formats state it.
type problem struct {
	ending, title string
	maximise      bool
	objective     expression
	columns       []column
	rows          []row
	notes         []string

	columnIndex map[string]int
	entries     int
}

type column struct {
	name         string
	lower, upper float64
	integer      bool
}

type row struct {
	name string
	expression
	lower, upper float64
}

type expression struct {
	constant float64
	terms    []term
}

// term is a coefficient times one column, or times two.
type term struct {
	coefficient   float64
	first, second int32
}

const noColumn = -1

// column gives the index of a column, which it adds if it is new.
func (p *problem) column(name string) (int32, error) {
	index, known := p.columnIndex[name]
	switch {
	case known:
	case len(p.columns) == tables.MaxVariables:
		return 0, sheet.PastLimit("%d million variables", tables.MaxVariables/1_000_000)
	case len(name) > maxName:
		return 0, errLongName
	default:
		index, p.columnIndex[name] = len(p.columns), len(p.columns)
		p.columns = append(p.columns, column{name: name, upper: math.Inf(1)})
	}
	return int32(index), nil
}

var (
	errLongName = sheet.PastLimit("%d bytes in a name", maxName)
	errEntries  = sheet.PastLimit("%d million coefficients", maxEntries/1_000_000)
)

func (p *problem) addRow(r row) error {
	switch p.rows = append(p.rows, r); {
	case len(p.rows) > maxRows:
		return sheet.PastLimit("%d million rows", maxRows/1_000_000)
	case len(r.name) > maxName:
		return errLongName
	}
	return nil
}

func (p *problem) addTerm(e *expression, t term) error {
	switch e.terms, p.entries = append(e.terms, t), p.entries+1; {
	case p.entries > maxEntries:
		return errEntries
	case math.IsInf(t.coefficient, 0):
		return errors.New("a coefficient cannot be infinite")
	}
	return nil
}

// infinity is the size from which both formats take a bound or a limit for none.
const infinity = 1e30

// parseNumber also reads Fortran's 1D3, and words for infinity.
func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		v, err = strconv.ParseFloat(strings.Replace(strings.ToUpper(text), "D", "E", 1), 64)
	}
	if errors.Is(err, strconv.ErrSyntax) || math.IsNaN(v) || strings.ContainsAny(text, "xX_") {
		return 0, fmt.Errorf("%s is not a number", quote(text))
	}
	return v, nil
}

func orInfinite(v float64) float64 {
	if math.Abs(v) >= infinity {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}

func quote(text string) string {
	const longest = 40
	if letters := []rune(text[:min(len(text), 8*longest)]); len(letters) > longest {
		text = string(letters[:longest]) + "…"
	}
	return strconv.Quote(text)
}

// lineError is a fault in a line of the file.
type lineError struct {
	line  int
	cause error
}

func (e lineError) Error() string { return fmt.Sprintf("line %d: %v", e.line, e.cause) }

func unsupported(what string) error {
	return fmt.Errorf("Kaplan does not read %s; state them with binary variables", what)
}
