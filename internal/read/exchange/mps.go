package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Negated is the comment with which Kaplan marks a maximum that it wrote as a minimum, since
// some solvers pass over OBJSENSE without a word.
const Negated = "* The objective is negated: the model is to maximise it."

// mpsReader reads an MPS file in one of its two layouts.
type mpsReader struct {
	*problem
	fixed   bool // fields stand in fixed columns, and so names may have spaces
	section string
	ended   bool
	negated bool

	rowIndex      map[string]int
	kinds         []byte // N, L, G or E
	limits        map[int]float64
	ranges        map[int]float64
	objectiveName string
	sets          map[string]string // the name of the first set of each section
	inIntegers    bool
	filled        map[[2]int32]bool // by row and column
	bounded       map[int32]bool    // by any bound
	hasLower      map[int32]bool
	matrix        *matrix
}

// readMPS tries the free layout and then the fixed. A file that both can read means the same in each.
func readMPS(text string) (*problem, error) {
	var furthest lineError
	for _, fixed := range []bool{false, true} {
		r := &mpsReader{
			problem: &problem{ending: ".mps", columnIndex: map[string]int{}}, fixed: fixed, rowIndex: map[string]int{}, sets: map[string]string{},
			limits: map[int]float64{}, ranges: map[int]float64{}, bounded: map[int32]bool{}, hasLower: map[int32]bool{},
		}
		fault := r.read(text)
		if fault.cause == nil {
			return r.problem, nil
		}
		if fault.line > furthest.line {
			furthest = fault
		}
	}
	return nil, furthest
}

func (r *mpsReader) read(text string) lineError {
	number := 0
	for line := range strings.Lines(text) {
		number++
		if err := r.readLine(strings.TrimRight(line, " \t\r\n")); err != nil {
			return lineError{number, err}
		}
	}
	if !r.ended {
		return lineError{number, errors.New("the file is cut short: it does not end with ENDATA")}
	}
	if i, found := r.rowIndex[r.objectiveName]; r.objectiveName != "" && (!found || r.kinds[i] != 'N') {
		return lineError{number, fmt.Errorf("the objective %s is not a row of the kind N", quote(r.objectiveName))}
	}
	r.finish()
	return lineError{}
}

var (
	mpsSections       = strings.Fields("NAME OBJSENSE OBJSENS OBJNAME ROWS LAZYCONS COLUMNS RHS RANGES BOUNDS ENDATA")
	quadraticSections = strings.Fields("QUADOBJ QMATRIX QSECTION QCMATRIX")
	otherSections     = map[string]string{"SOS": "special ordered sets", "SETS": "special ordered sets", "INDICATORS": "indicator constraints"}
)

func (r *mpsReader) readLine(line string) error {
	const mostFields = 16 // a comment may make a line long
	if line == "" || line[0] == '*' {
		r.readComment(line)
		return nil
	}
	fields := make([]string, 0, mostFields)
	for field := range strings.FieldsSeq(line) {
		if fields = append(fields, field); len(fields) == mostFields {
			break
		}
	}
	if len(fields) == 0 {
		return nil
	}
	word, indented := strings.ToUpper(fields[0]), line[0] == ' ' || line[0] == '\t'
	switch known := slices.Contains(mpsSections, word) || slices.Contains(quadraticSections, word) || otherSections[word] != ""; {
	case r.ended && (indented || !slices.Contains(quadraticSections, word)):
		return nil // older programs put a quadratic section after the end, and others their notes
	case indented:
	case known && (len(fields) <= 2 || r.section == "" || slices.Contains(quadraticSections, word)):
		return r.startSection(word, strings.TrimSpace(line[len(fields[0]):]))
	case len(fields) == 1 && !strings.HasPrefix(r.section, "OBJ"):
		return fmt.Errorf("%s is not a section of an MPS file that Kaplan reads", quote(fields[0]))
	}
	if r.fixed && !strings.HasPrefix(r.section, "OBJ") && !strings.Contains(line, "'MARKER'") {
		var ok bool
		if fields, ok = fixedFields(line); !ok {
			return errors.New("the fields are neither apart nor in their fixed columns")
		}
	}
	return r.readFields(r.withoutComment(fields))
}

// readComment looks for the two that state a maximum: ours, and PuLP's.
func (r *mpsReader) readComment(line string) {
	if r.section != "" || r.negated || r.maximise {
		return
	}
	r.negated, r.maximise = strings.Join(strings.Fields(line), " ") == Negated, strings.EqualFold(line, "*SENSE:Maximize")
	if r.maximise {
		r.notes = append(r.notes, "The objective is maximised, as the comment "+line+" asks. Other solvers pass over it.")
	}
}

// fixedFields leaves out those that are blank. It fails if one runs over, and might be misread.
func fixedFields(line string) (fields []string, ok bool) {
	part := func(from, to int) string { return strings.TrimSpace(line[min(from, len(line)):min(to, len(line))]) }
	done := 0
	for _, span := range [][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 72}} {
		field := part(span[0], span[1])
		if part(done, span[0]) != "" {
			return nil, false
		}
		if done = span[1]; strings.HasPrefix(field, "$") && span[0] >= 14 {
			break
		} else if field != "" {
			fields = append(fields, field)
		}
	}
	return fields, len(fields) > 0
}

// withoutComment drops what follows a $ that stands where a row's name could.
func (r *mpsReader) withoutComment(fields []string) []string {
	for i := 2; i < len(fields); i++ {
		if fields[i][0] == '$' {
			_, isRow := r.rowIndex[fields[i]]
			if _, isColumn := r.columnIndex[fields[i]]; !isRow && !isColumn {
				return fields[:i]
			}
		}
	}
	return fields
}

func (r *mpsReader) startSection(name, argument string) error {
	if err := r.endMatrix(); err != nil {
		return err
	}
	switch r.section, r.ended = name, name == "ENDATA"; {
	case name == "NAME":
		r.title = strings.TrimSpace(strings.TrimSuffix(" "+argument, " FREE"))
	case strings.HasPrefix(name, "OBJ") && argument != "":
		return r.readFields([]string{argument})
	case slices.Contains(quadraticSections, name):
		return r.startMatrix(argument)
	}
	return nil
}

func (r *mpsReader) readFields(fields []string) error {
	switch r.section {
	case "OBJSENSE", "OBJSENS":
		sense := strings.ToUpper(fields[0])
		if r.maximise = strings.HasPrefix(sense, "MAX"); !r.maximise && !strings.HasPrefix(sense, "MIN") {
			return fmt.Errorf("%s is neither MAX nor MIN", quote(fields[0]))
		}
	case "OBJNAME":
		r.objectiveName = strings.Join(fields, " ")
	case "ROWS", "LAZYCONS":
		return r.readRow(fields)
	case "COLUMNS":
		return r.readColumn(fields)
	case "RHS":
		return r.readSet(fields, r.limits)
	case "RANGES":
		return r.readSet(fields, r.ranges)
	case "BOUNDS":
		return r.readBound(fields)
	case "", "NAME":
		return errors.New("this stands outside any section")
	default:
		if what := otherSections[r.section]; what != "" {
			return unsupported(what)
		}
		return r.readProducts(fields)
	}
	return nil
}

func (r *mpsReader) readRow(fields []string) error {
	const withPriorities = 6 // Gurobi's several objectives
	kind := strings.ToUpper(fields[0])
	if kind == "N" && len(fields) == withPriorities {
		return errors.New("Kaplan reads one objective, and this file has several")
	}
	if len(fields) != 2 || len(kind) != 1 || !strings.ContainsAny(kind, "NLGE") {
		return errors.New("a row needs N, L, G or E, and then its name")
	}
	name := fields[1]
	if _, twice := r.rowIndex[name]; twice {
		return fmt.Errorf("the row %s is listed a second time", quote(name))
	}
	if kind == "N" && r.objectiveName == "" {
		r.objectiveName = name
	}
	r.rowIndex[name], r.kinds = len(r.rows), append(r.kinds, kind[0])
	return r.addRow(row{name: name})
}

// eachPair reads one or two rows' names, each with a number.
func (r *mpsReader) eachPair(fields []string, take func(row int, value float64) error) error {
	if len(fields) != 2 && len(fields) != 4 {
		return errors.New("this line needs a name, and then one or two rows with a number for each")
	}
	for pair := range slices.Chunk(fields, 2) {
		i, found := r.rowIndex[pair[0]]
		if !found {
			return fmt.Errorf("%s is not listed under ROWS", quote(pair[0]))
		}
		value, err := parseNumber(pair[1])
		if err == nil {
			err = take(i, value)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *mpsReader) readColumn(fields []string) error {
	if _, isRow := r.rowIndex[fields[min(1, len(fields)-1)]]; !isRow && len(fields) >= 2 && strings.EqualFold(strings.Trim(fields[len(fields)-2], "'"), "MARKER") {
		switch marker := strings.ToUpper(strings.Trim(fields[len(fields)-1], "'")); marker {
		case "INTORG", "INTEND":
			r.inIntegers = marker == "INTORG"
			return nil
		case "SOSORG":
			return unsupported("special ordered sets")
		}
	}
	j, err := r.column(fields[0])
	if err != nil {
		return err
	}
	r.columns[j].integer = r.columns[j].integer || r.inIntegers
	return r.eachPair(fields[1:], func(i int, value float64) error {
		if terms := r.rows[i].terms; len(terms) > 0 && terms[len(terms)-1].first == j || r.isScatteredRepeat(i, j) {
			return fmt.Errorf("the column %s has a second entry in the row %s", quote(fields[0]), quote(r.rows[i].name))
		}
		return r.addTerm(&r.rows[i].expression, term{value, j, noColumn})
	})
}

// isScatteredRepeat finds a repeated entry once a column has turned up in a second place. Until
// then only a row's last entry can be one, and no record of them all is needed.
func (r *mpsReader) isScatteredRepeat(i int, j int32) bool {
	if r.filled == nil {
		if int(j) == len(r.columns)-1 {
			return false
		}
		r.filled = map[[2]int32]bool{}
		for k, row := range r.rows {
			for _, t := range row.terms {
				r.filled[[2]int32{int32(k), t.first}] = true
			}
		}
	}
	repeat := r.filled[[2]int32{int32(i), j}]
	r.filled[[2]int32{int32(i), j}] = true
	return repeat
}

// inFirstSet says whether a line counts. A file may hold several sets of limits or bounds to choose from.
func (r *mpsReader) inFirstSet(set string) bool {
	first, named := r.sets[r.section]
	if !named || first == "" || set == "" {
		r.sets[r.section] = cmp.Or(first, set)
		return true
	}
	note := fmt.Sprintf("The file has several sets of %s. Only the first, %s, is used.", r.section, quote(first))
	if set != first && !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
	return set == first
}

func (r *mpsReader) readSet(fields []string, values map[int]float64) error {
	set := ""
	if len(fields)%2 == 1 {
		set, fields = fields[0], fields[1:]
	}
	counts := r.inFirstSet(set)
	return r.eachPair(fields, func(i int, value float64) error {
		if earlier, twice := values[i]; counts && twice && earlier != value {
			return fmt.Errorf("the row %s has a second entry under %s", quote(r.rows[i].name), r.section)
		} else if counts {
			values[i] = value
		}
		return nil
	})
}

func (r *mpsReader) readBound(fields []string) (err error) {
	kind, rest := strings.ToUpper(fields[0]), fields[1:]
	if kind == "SC" || kind == "SI" {
		return unsupported("semi-continuous variables")
	}
	valued := slices.Contains([]string{"LO", "UP", "FX", "LI", "UI"}, kind)
	if !valued && !slices.Contains([]string{"FR", "MI", "PL", "BV"}, kind) {
		return fmt.Errorf("%s is not a kind of bound", quote(fields[0]))
	}
	// The set's name may be left out, and a bound that needs no number may have one.
	set := ""
	if len(rest) == 3 || len(rest) == 2 && !valued && r.isColumn(rest[1]) {
		set, rest = rest[0], rest[1:]
	}
	if len(rest) == 0 || len(rest) > 2 || valued && len(rest) == 1 {
		return errors.New("a bound needs its kind, a set's name, a column and a number")
	}
	if !r.isColumn(rest[0]) {
		return fmt.Errorf("%s is not listed under COLUMNS", quote(rest[0]))
	}
	var value float64
	if len(rest) == 2 {
		if value, err = parseNumber(rest[1]); err != nil {
			return err
		}
	}
	if r.inFirstSet(set) {
		r.setBound(int32(r.columnIndex[rest[0]]), kind, orInfinite(value))
	}
	return nil
}

func (p *problem) isColumn(name string) bool {
	_, found := p.columnIndex[name]
	return found
}

func (r *mpsReader) setBound(j int32, kind string, value float64) {
	c := &r.columns[j]
	switch kind {
	case "LO", "LI":
		c.lower = value
	case "UP", "UI":
		c.upper = value
	case "FX":
		c.lower, c.upper = value, value
	case "FR":
		c.lower, c.upper = math.Inf(-1), math.Inf(1)
	case "MI":
		c.lower = math.Inf(-1)
	case "PL":
		c.upper = math.Inf(1)
	case "BV":
		c.lower, c.upper = 0, 1
	}
	c.integer = c.integer || kind == "BV" || kind == "LI" || kind == "UI"
	r.bounded[j], r.hasLower[j] = true, r.hasLower[j] || kind != "UP" && kind != "UI" && kind != "PL"
}

// finish applies the rules that need the whole file.
func (r *mpsReader) finish() {
	r.defaultBounds()
	all := r.rows
	r.rows = r.rows[:0]
	for i, row := range all {
		if row.name == r.objectiveName && r.kinds[i] == 'N' {
			r.objective = expression{constant: -r.limits[i], terms: append(row.terms, r.objective.terms...)}
		} else if r.kinds[i] != 'N' {
			row.lower, row.upper = r.sides(i)
			r.rows = append(r.rows, row)
		}
	}
	if spare := len(all) - len(r.rows) - 1; spare > 0 {
		r.notes = append(r.notes, fmt.Sprintf("The objective is the row %s. The other free rows, %d in all, are left out.", quote(r.objectiveName), spare))
	}
	if r.negated && !r.maximise {
		r.maximise, r.objective.constant = true, -r.objective.constant
		for k := range r.objective.terms {
			r.objective.terms[k].coefficient *= -1
		}
	}
}

func (r *mpsReader) sides(i int) (lower, upper float64) {
	limit := orInfinite(r.limits[i])
	width, ranged := r.ranges[i]
	if !ranged && r.kinds[i] != 'E' {
		width = math.Inf(1)
	}
	below := r.kinds[i] == 'L' || r.kinds[i] == 'E' && width < 0
	switch width = math.Abs(orInfinite(width)); {
	case below && math.IsInf(width, 0):
		return -width, limit
	case math.IsInf(width, 0):
		return limit, width
	case below:
		return limit - width, limit
	}
	return limit, limit + width
}

// defaultBounds follows CPLEX in two matters on which solvers differ, and says so.
func (r *mpsReader) defaultBounds() {
	var binary, negative []string
	for j := range r.columns {
		switch c := &r.columns[j]; {
		case c.integer && !r.bounded[int32(j)]:
			c.upper, binary = 1, append(binary, c.name)
		case c.upper < 0 && !r.hasLower[int32(j)]:
			c.lower, negative = math.Inf(-1), append(negative, c.name)
		}
	}
	if len(binary) > 0 {
		r.notes = append(r.notes, fmt.Sprintf("An integer column with no bounds is taken to be 0 or 1. There are %d, and the first is %s.", len(binary), quote(binary[0])))
	}
	if len(negative) > 0 {
		r.notes = append(r.notes, fmt.Sprintf("A column with only an upper bound, below 0, is taken to have no lower bound. There are %d, and the first is %s.", len(negative), quote(negative[0])))
	}
}
