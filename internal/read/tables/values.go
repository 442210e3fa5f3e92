package tables

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"kaplan/internal/expr"
	"kaplan/internal/lazyregexp"
	"kaplan/internal/read/formula"
	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
)

// numeral reads a cell that is a number as it stands. found is false for anything else.
func (b *builder) numeral(t *table, c sheet.Cell) (value float64, found, ok bool) {
	if t.sheet.ShowsDate(c) {
		b.warn(t, c, "the cell shows a date, and is read as %s; Excel turns an entry such as 1/2 into one", c)
	}
	if c.Kind != sheet.Text {
		return c.Number, c.Kind == sheet.Number, true
	}
	n := notation.ParseNumber(c.Text)
	if n.Fits == 0 {
		return 0, false, false
	}
	value, remark, ok := b.numbers.resolve(c.Text, n, t.sheet.Dialect.Separator)
	switch {
	case !ok:
		b.fault(t, c, "%s", remark)
	case remark != "" && !b.assumed:
		b.assumed = true
		b.note("%s: %s.", b.cite(b.at(t, c)), remark)
	}
	return value, true, ok
}

// value reads a filled cell: a number or a typed formula. A fault is listed if not ok.
func (b *builder) value(t *table, c sheet.Cell) (formula.Value, bool) {
	if v, found, ok := b.numeral(t, c); found {
		return formula.Number(v), ok
	}
	if text, ok := b.mistakenForCellFormula(c); ok {
		return b.compile(t, c, text)
	}
	switch {
	case c.Kind != sheet.Text:
		b.faultOfKind(t, c, "a number")
	case notation.IsDate(c.Text):
		b.fault(t, c, "%s looks like a date or a time, not a number", quote(c))
	case isErrorText(c.Text):
		b.fault(t, c, "the cell shows %s, where the spreadsheet had no number to give", quote(c))
	default:
		return b.compile(t, c, c.Text)
	}
	return formula.Value{}, false
}

func isErrorText(text string) bool { return strings.HasPrefix(notation.Trim(text), "#") }

func (b *builder) faultOfKind(t *table, c sheet.Cell, wanted string) {
	switch {
	case c.Unsaved():
		reason := "; open the workbook in Excel and save it"
		if cause := b.unknown[b.at(t, c)]; cause != "" {
			reason = ": " + cause + reason
		}
		b.fault(t, c, "the cell's formula has no saved value and cannot be computed%s", reason)
	case c.Kind == sheet.Error && c.Text == "#NAME?" && c.Formula != nil:
		b.fault(t, c, "the cell shows #NAME?; %s", typeAsText)
	case c.Kind == sheet.Error:
		b.fault(t, c, "the cell shows the error %s", c.Text)
	default:
		b.fault(t, c, "%s is not %s", quote(c), wanted)
	}
}

const typeAsText = "a formula over variables or parameters is typed as text, so start it with an apostrophe (') and not with =, + or -"

// signedPower finds -a^b, which means one thing to Excel and another to us.
var signedPower = lazyregexp.New(`(^|[(,*/^+-])\s*-[^+-]*\^|(^|[(,*/^+-])\s*-[^+-]*\(.*\^`)

// mistakenForCellFormula gives the text of a formula over the model's names that was
// typed with a leading =, so that the spreadsheet took it for one of its own.
func (b *builder) mistakenForCellFormula(c sheet.Cell) (string, bool) {
	if c.Formula == nil || c.Formula.Kind != sheet.Plain || c.Kind == sheet.Text || signedPower().MatchString(c.Formula.Text) {
		return "", false
	}
	names, known := namesIn(c.Formula.Text, func(folded string) bool { return b.isNamed(folded) || folded == "x" })
	return c.Formula.Text, known && names > 0
}

// namesIn says whether text is a formula whose names are all known, and how many it has.
func namesIn(text string, isKnown func(folded string) bool) (count int, known bool) {
	parsed, err := formula.Parse(text, formula.Syntax{})
	if err != nil {
		return 0, false
	}
	names := parsed.Names()
	return len(names), !slices.ContainsFunc(names, func(name string) bool { return !isKnown(notation.Fold(name)) })
}

// isValue tells numbers and formulas of parameters from labels and notes.
func (l *Layout) isValue(c sheet.Cell) bool {
	if c.Kind != sheet.Text || isNumeral(c) || isErrorText(c.Text) && !strings.Contains(c.Text, " ") {
		return c.Kind != sheet.Bool
	}
	if _, infinite := notation.Infinity(c.Text); infinite {
		return true
	}
	_, known := namesIn(notation.ReadPunctuation(c.Text).Standard(notation.Comma), func(folded string) bool { return l.inputNames()[folded] })
	return known && !notation.IsDate(c.Text)
}

func (b *builder) compile(t *table, c sheet.Cell, text string) (formula.Value, bool) {
	if b.graph.Len() > maxTerms+len(b.nodes) {
		if !b.full {
			b.fault(t, c, "the formulas are past the limit of %g million terms", maxTerms/1e6)
		}
		b.full = true
		return formula.Value{}, false
	}
	text, ambiguity := b.numbers.standard(text, t.sheet.Dialect.Separator)
	if ambiguity != "" {
		b.fault(t, c, "%s", ambiguity)
		return formula.Value{}, false
	}
	outer := b.usedFault
	b.usedFault = false
	v, err := b.evaluator.Compile(strings.TrimPrefix(text, "'"), formula.Syntax{})
	for _, note := range b.evaluator.Notes() {
		b.warn(t, c, "%s", strings.TrimSuffix(note, "."))
	}
	if err != nil && !b.usedFault {
		b.fault(t, c, "%s", b.explain(t, c, err))
	}
	ok := err == nil && !b.usedFault
	b.usedFault = outer
	return v, ok
}

func (b *builder) explain(t *table, c sheet.Cell, err error) string {
	var fault *formula.Error
	errors.As(err, &fault)
	isFormula := c.Column == t.columns[formulaRole] || t.name == Settings
	switch _, infinite := notation.Infinity(c.Text); {
	case infinite:
		return "an infinite number is allowed only as a bound or a limit"
	case fault != nil && fault.Unknown != "" && !isFormula && notation.Fold(fault.Unknown) == notation.Fold(nameIn(c)):
		return quote(c) + " is not a number or a parameter" + b.suggest(fault.Unknown)
	case fault != nil && fault.Unknown != "" && !isFormula:
		return fmt.Sprintf("%s is not a number, and %q in it is not a parameter%s", quote(c), fault.Unknown, b.suggest(fault.Unknown))
	case fault != nil && fault.Unknown != "":
		return fmt.Sprintf("%q is not a variable or a parameter%s", fault.Unknown, b.suggest(fault.Unknown))
	case !isFormula:
		return fmt.Sprintf("%s is not a number, nor a formula that can be used: %v", quote(c), err)
	}
	return err.Error()
}

// suggest offers a name that resembles an unknown one, for the first few faults.
func (b *builder) suggest(unknown string) string {
	const worthSearching = 20
	if len(b.faults) > worthSearching {
		return ""
	}
	return resembling(unknown, append(b.variableNames(), b.inputList()...))
}

func resembling(unknown string, names []string) string {
	folded := notation.Fold(unknown)
	for _, name := range names {
		if other := notation.Fold(name); other != folded && (notation.Resembles(folded, other) || strings.HasPrefix(other, folded+" ")) {
			return "; did you mean " + formula.Quote(name) + "?"
		}
	}
	return ""
}

// resolve gives the evaluator the value of a name.
func (b *builder) resolve(name string) (formula.Value, bool) {
	i, found := b.index[name]
	if !found {
		name = notation.Fold(name)
		i, found = b.index[name]
	}
	if found {
		return formula.Variable(b.nodes[i]), true
	}
	if in := b.inputs[name]; in != nil {
		sound := b.load(in)
		b.usedFault = b.usedFault || !sound
		return in.value, sound
	}
	if name != "x" || len(b.nodes) == 0 {
		return formula.Value{}, false
	}
	if b.all == nil {
		b.all = new(formula.Variables(b.graph, b.nodes))
	}
	return *b.all, true
}

// number reads a filled cell that must come to one finite number.
func (b *builder) number(t *table, c sheet.Cell) (float64, bool) {
	if v, found, ok := b.numeral(t, c); found {
		return v, ok
	}
	values, ok := b.constants(t, c)
	if ok && len(values) != 1 {
		b.fault(t, c, "%s gives %d numbers, where one is needed", quote(c), len(values))
		ok = false
	}
	if !ok {
		return 0, false
	}
	return values[0], true
}

// constants reads a filled cell that must depend on no variable.
func (b *builder) constants(t *table, c sheet.Cell) ([]float64, bool) {
	v, ok := b.value(t, c)
	if !ok {
		return nil, false
	}
	return b.constantsOf(t, c, v)
}

func (b *builder) constantsOf(t *table, c sheet.Cell, v formula.Value) ([]float64, bool) {
	values, constant := v.Numbers()
	if !constant {
		b.fault(t, c, "%s depends on a variable, where only numbers and parameters may stand", quote(c))
		return nil, false
	}
	for _, number := range values {
		if !finite(number) {
			b.fault(t, c, "%s does not come to a number", quote(c))
			return nil, false
		}
	}
	return values, true
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// numberOr reads a cell that may be blank.
func (b *builder) numberOr(blank float64, t *table, c sheet.Cell) float64 {
	if filled(c) {
		if v, ok := b.number(t, c); ok {
			return v
		}
	}
	return blank
}

// solverInfinity is how Excel's Solver and many others write "no bound".
const solverInfinity = 1e30

// infinityIn reads the words for infinity, unless the model gives them a meaning.
func (b *builder) infinityIn(c sheet.Cell) (float64, bool) {
	v, infinite := notation.Infinity(c.Text)
	if !infinite {
		return 0, false
	}
	word := strings.TrimLeft(notation.Fold(c.Text), "+- ")
	return v, !b.isNamed(word)
}

func orInfinite(v float64) float64 {
	if math.Abs(v) >= solverInfinity {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}

// expression reads a filled cell that may depend on variables and must give one number.
func (b *builder) expression(t *table, c sheet.Cell) (expr.Node, bool) {
	v, ok := b.value(t, c)
	if !ok {
		return 0, false
	}
	return b.single(t, c, v)
}

func (b *builder) single(t *table, c sheet.Cell, v formula.Value) (expr.Node, bool) {
	node, single := v.Node(b.graph)
	if !single {
		rows, columns := v.Size()
		b.fault(t, c, "%s gives %d numbers, where one is needed; SUM, MIN or MAX makes one of them", quote(c), rows*columns)
		return 0, false
	}
	if constant, fixed := b.graph.Constant(node); fixed && !finite(constant) {
		b.fault(t, c, "%s does not come to a number", quote(c))
		return 0, false
	}
	return node, true
}

// typedFormula reads the objective or a constraint's formula. A number computed by the
// spreadsheet there is a slip: -x1^2, typed plainly, becomes a reference to cell X1.
func (b *builder) typedFormula(t *table, c sheet.Cell) (expr.Node, bool) {
	if n := notation.ParseNumber(c.Text); n.Fits != 0 && strings.ContainsFunc(c.Text, func(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' }) {
		b.fault(t, c, "%s is not a formula; write * for a product", quote(c)) // 2 EUR, where EUR may be a variable
		return 0, false
	}
	if c.Formula == nil || c.Kind != sheet.Number {
		return b.expression(t, c)
	}
	if text, ok := b.mistakenForCellFormula(c); ok {
		c.Kind, c.Text = sheet.Text, text
		return b.expression(t, c)
	}
	b.fault(t, c, "the spreadsheet has computed this cell, so it is a fixed number; %s", typeAsText)
	return 0, false
}

// joined gives a formula's cell with the text of the rows that continue it.
func (t *table) joined(rows []int, value func(row int) sheet.Cell) sheet.Cell {
	c := value(rows[0])
	if len(rows) > 1 {
		var text strings.Builder
		for _, row := range rows {
			text.WriteString(value(row).String())
		}
		c.Kind, c.Text, c.Formula = sheet.Text, text.String(), nil
	}
	return c
}
