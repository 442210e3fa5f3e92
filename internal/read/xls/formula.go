package xls

import (
	"slices"
	"strconv"
	"strings"

	"kaplan/internal/read/foreign"
	"kaplan/internal/read/sheet"
)

// tokens are a formula as the file stores it, in postfix order. [MS-XLS] 2.5.198.
type tokens struct {
	code  record
	extra record // the entries of its arrays
}

func readTokens(r *record, size int) tokens { return tokens{r.part(size), r.part(r.left())} }

// The tokens, under their names in [MS-XLS] 2.5.198.25. Those from ptgArray on come in three
// classes, which only say how Excel passes the operand.
const (
	ptgExp       = 0x01
	ptgTbl       = 0x02
	ptgAdd       = 0x03
	ptgRange     = 0x11
	ptgUplus     = 0x12
	ptgUminus    = 0x13
	ptgPercent   = 0x14
	ptgParen     = 0x15
	ptgMissArg   = 0x16
	ptgStr       = 0x17
	ptgAttr      = 0x19
	ptgErr       = 0x1c
	ptgBool      = 0x1d
	ptgInt       = 0x1e
	ptgNum       = 0x1f
	ptgArray     = 0x20
	ptgFunc      = 0x21
	ptgFuncVar   = 0x22
	ptgName      = 0x23
	ptgRef       = 0x24
	ptgArea      = 0x25
	ptgMemArea   = 0x26
	ptgMemErr    = 0x27
	ptgMemNoMem  = 0x28
	ptgMemFunc   = 0x29
	ptgRefErr    = 0x2a
	ptgAreaErr   = 0x2b
	ptgRefN      = 0x2c
	ptgAreaN     = 0x2d
	ptgMemAreaN  = 0x2e
	ptgMemNoMemN = 0x2f
	ptgNameX     = 0x39
	ptgRef3d     = 0x3a
	ptgArea3d    = 0x3b
	ptgRefErr3d  = 0x3c
	ptgAreaErr3d = 0x3d
)

// groupKey gives the cell that names the group of a formula that is only a member of one.
func (t tokens) groupKey() (key place, member bool) {
	kind := t.code.u8()
	return place{t.code.u16() + 1, t.code.u16() + 1}, (kind == ptgExp || kind == ptgTbl) && !t.code.short
}

// site is where a formula stands.
type site struct {
	home   *foreign.Sheet
	at     place // zero for a defined name
	first  place // the first cell of a shared formula; otherwise at
	inName bool
	// distances says that a relative reference to another sheet is stored as a distance.
	distances bool
}

// Levels of precedence, loosest first.
const (
	levelUnion = iota // not in Excel's order: its comma must be kept apart from a call's
	levelCompare
	levelJoin
	levelAdd
	levelMultiply
	levelPower
	levelPercent
	levelSign
	levelIntersect
	levelRange
	levelAtom
)

// operators are those from ptgAdd to ptgRange.
var operators = [...]struct {
	sign  string
	level int
}{
	{"+", levelAdd}, {"-", levelAdd}, {"*", levelMultiply}, {"/", levelMultiply}, {"^", levelPower}, {"&", levelJoin},
	{"<", levelCompare}, {"<=", levelCompare}, {"=", levelCompare}, {">=", levelCompare}, {">", levelCompare}, {"<>", levelCompare},
	{" ", levelIntersect}, {",", levelUnion}, {":", levelRange},
}

// operand is a part of a formula, with the level of its last operator.
type operand struct {
	text  string
	level int
	name  string // what it is called as a function, if it is a name
}

// within adds the brackets that programs other than Excel leave out.
func (o operand) within(level int) string {
	if o.level < level {
		return "(" + o.text + ")"
	}
	return o.text
}

// translator turns tokens into text.
type translator struct {
	*workbook
	tokens
	site
	stack  []operand
	failed bool
	placed bool // it has met a relative reference that is stored as a place, not as a distance
}

// translate gives a formula's text. It fails rather than guess at any token.
func (w *workbook) translate(formula tokens, where site) (string, bool) {
	t := w.run(formula, where)
	if t.failed || t.code.short || t.extra.short || len(t.stack) != 1 || t.stack[0].text == "" {
		return "", false
	}
	if where.inName {
		return t.stack[0].text, true
	}
	return t.stack[0].within(levelCompare), true
}

func (w *workbook) run(formula tokens, where site) *translator {
	t := &translator{workbook: w, tokens: formula, site: where}
	for t.code.left() > 0 && !t.failed {
		t.step()
	}
	return t
}

func (t *translator) push(text string, level int) {
	t.stack = append(t.stack, operand{text: text, level: level})
	t.failed = t.failed || len(text) > foreign.MaxFormula
}

func (t *translator) pop(count int) []operand {
	if count > len(t.stack) {
		t.failed = true
		return make([]operand, count)
	}
	taken := slices.Clone(t.stack[len(t.stack)-count:])
	t.stack = t.stack[:len(t.stack)-count]
	return taken
}

func (t *translator) step() {
	kind := t.code.u8()
	if kind >= 2*ptgArray && kind < 4*ptgArray {
		kind = kind%ptgArray + ptgArray
	}
	switch {
	case ptgAdd <= kind && kind <= ptgRange:
		op, sides := operators[kind-ptgAdd], t.pop(2)
		t.push(sides[0].within(op.level)+op.sign+sides[1].within(op.level+1), op.level)
	case kind == ptgUplus || kind == ptgUminus:
		t.push(operators[kind-ptgUplus].sign+t.pop(1)[0].within(levelSign), levelSign)
	case kind == ptgPercent:
		t.push(t.pop(1)[0].within(levelPercent)+"%", levelPercent)
	case kind == ptgParen:
		t.push("("+t.pop(1)[0].text+")", levelAtom)
	case kind == ptgAttr:
		t.attribute()
	case kind == ptgFunc:
		f := functions[t.code.u16()]
		t.failed = t.failed || f.arguments == varying
		t.call(f.name, t.pop(max(f.arguments, 0)))
	case kind == ptgFuncVar:
		t.callWithCount()
	case kind == ptgName:
		t.ownName(t.nameIndex())
	case kind == ptgNameX:
		t.linkedName()
	default:
		t.leaf(kind)
	}
}

func (t *translator) leaf(kind int) {
	switch kind {
	case ptgMissArg:
		t.push("", levelAtom)
	case ptgStr:
		t.constant(foreign.Cell{Kind: sheet.Text, Text: t.code.text(t.code.u8())})
	case ptgErr, ptgBool:
		t.constant(logicalOrError(t.code.u8(), kind == ptgErr))
	case ptgInt:
		t.constant(numberCell(float64(t.code.u16())))
	case ptgNum:
		t.constant(numberCell(t.code.float()))
	case ptgArray:
		t.array()
	case ptgRef, ptgArea:
		address := t.address(kind == ptgArea, t.inName)
		t.placed = t.placed || strings.Count(address, "$") < 2*(kind-ptgRef+1)
		t.push(address, levelAtom)
	case ptgRefN, ptgAreaN:
		t.push(t.address(kind == ptgAreaN, true), levelAtom)
	case ptgRefErr, ptgAreaErr:
		t.address(kind == ptgAreaErr, false)
		t.push("#REF!", levelAtom)
	case ptgRef3d, ptgArea3d, ptgRefErr3d, ptgAreaErr3d:
		t.onSheets(kind)
	case ptgMemArea: // this and the rest only speed up the tokens that follow
		t.code.skip(6)
		t.extra.skip(t.extra.u16() * t.byVersion(6, 8))
	case ptgMemErr, ptgMemNoMem:
		t.code.skip(6)
	case ptgMemFunc, ptgMemAreaN, ptgMemNoMemN:
		t.code.skip(2)
	default:
		t.failed = true
	}
}

// byVersion chooses between a size in Excel 5 and in Excel 97.
func (t *translator) byVersion(old, later int) int {
	if t.code.old() {
		return old
	}
	return later
}

// attribute passes over spaces and jumps, but for the short form of SUM.
func (t *translator) attribute() {
	const choose, sum = 0x04, 0x10
	switch flags, count := t.code.u8(), t.code.u16(); {
	case flags&choose != 0:
		t.code.skip(2 * (count + 1))
	case flags&sum != 0:
		t.call("SUM", t.pop(1))
	}
}

func (t *translator) callWithCount() {
	const byName = 255 // a macro, an add-in's function or a newer one: the first argument names it
	arguments := t.pop(t.code.u8() & 0x7f)
	if number := t.code.u16(); number != byName {
		t.call(functions[number].name, arguments)
	} else if len(arguments) > 0 {
		t.call(arguments[0].name, arguments[1:])
	} else {
		t.failed = true
	}
}

func (t *translator) call(name string, arguments []operand) {
	texts := make([]string, len(arguments))
	for i, a := range arguments {
		texts[i] = a.within(levelCompare)
	}
	t.failed = t.failed || name == ""
	t.push(name+"("+strings.Join(texts, ",")+")", levelAtom)
}

func constantText(c foreign.Cell) string {
	if c.Kind == sheet.Text || c.Kind == sheet.Blank {
		return foreign.QuoteText(c.Text)
	}
	return strings.ToUpper(sheet.Cell{Kind: c.Kind, Number: c.Number, Text: c.Text}.String())
}

func (t *translator) constant(c foreign.Cell) {
	if text := constantText(c); text[0] == '-' {
		t.push(text, levelSign)
	} else {
		t.push(text, levelAtom)
	}
}

func (t *translator) array() {
	t.code.skip(7)
	columns, rows := t.extra.u8()+t.byVersion(0, 1), t.extra.u16()+t.byVersion(0, 1)
	if columns == 0 {
		columns = sheetColumns
	}
	var text strings.Builder
	for i := 0; i < rows*columns && !t.extra.short && text.Len() <= foreign.MaxFormula; i++ {
		switch {
		case i%columns > 0:
			text.WriteByte(',')
		case i > 0:
			text.WriteByte(';')
		}
		text.WriteString(constantText(readConstant(&t.extra)))
	}
	t.push("{"+text.String()+"}", levelAtom)
}

func (t *translator) nameIndex() int {
	index := t.code.u16() - 1
	t.code.skip(t.byVersion(12, 2))
	return index
}

// ownName names the sheet of a name that has one, which may be another than the formula's.
func (t *translator) ownName(index int) {
	if index < 0 || index >= len(t.names) {
		t.failed = true
		return
	}
	n, prefix := t.names[index], ""
	if home := t.homeOf(n); home != nil && home != t.home {
		prefix = foreign.SheetPrefix(home, home)
	}
	// As text, the workbook's name would be taken for the sheet's own.
	t.failed = t.failed || n.tab == 0 && t.sheetNames[t.home][strings.ToLower(n.name)]
	t.stack = append(t.stack, operand{prefix + n.name, levelAtom, n.name})
}

func (t *translator) linkedName() {
	from, own := t.source()
	switch index := t.nameIndex(); {
	case own:
		t.ownName(index)
	case from.source < 0 || from.source >= len(t.sources) || index < 0 || index >= len(t.sources[from.source].names):
		t.failed = true
	default:
		// As a function it is known by its name, as those of the Analysis ToolPak are.
		name := t.sources[from.source].names[index]
		t.stack = append(t.stack, operand{foreign.OutsideValue, levelAtom, functionName(name)})
	}
}

// functionName is empty for what could not be one.
func functionName(name string) string {
	if strings.ContainsAny(name, " !\"#$%&'()*+,-/:;<=>@[]^{|}~") {
		return ""
	}
	return name
}

// source reads which workbook a token refers to, and in Excel 97 which of its sheets.
func (t *translator) source() (from target, own bool) {
	index := t.code.u16()
	if t.code.old() {
		t.code.skip(8)
		return target{source: index - 1}, int16(index) < 0
	}
	if index >= len(t.targets) || t.targets[index].source >= len(t.sources) {
		t.failed = true
		return target{}, false
	}
	return t.targets[index], t.sources[t.targets[index].source].own
}

func (t *translator) onSheets(kind int) {
	from, own := t.source()
	if t.code.old() {
		from.first, from.last = int(int16(t.code.u16())), int(int16(t.code.u16()))
	}
	if t.failed {
		return
	}
	address := t.address(kind == ptgArea3d || kind == ptgAreaErr3d, t.distances)
	switch prefix, addressed := t.prefix(from, own); {
	case kind == ptgRefErr3d || kind == ptgAreaErr3d:
		t.push("#REF!", levelAtom)
	case prefix == foreign.UnknownFormula:
		t.failed = true
	case addressed:
		t.push(prefix+address, levelAtom)
	default:
		t.push(prefix, levelAtom)
	}
}

// address reads a cell or an area. A whole column keeps its 65,536 rows, and so its size.
func (t *translator) address(area, distances bool) string {
	column := func() int { return int(t.code.unsigned(t.byVersion(1, 2))) }
	if !area {
		return t.corner(t.code.u16(), column(), distances)
	}
	top, bottom := t.code.u16(), t.code.u16()
	return t.corner(top, column(), distances) + ":" + t.corner(bottom, column(), distances)
}

func (t *translator) corner(row, column int, distances bool) string {
	const relativeColumn, relativeRow = 1 << 14, 1 << 15
	flags, rows := column, sheetRows
	if t.code.old() {
		flags, rows = row, sheetRows/4
	}
	row, column = row%rows, column%sheetColumns
	columnSign, rowSign, from := "$", "$", t.first
	if distances {
		from = place{1, 1}
	}
	if flags&relativeColumn != 0 {
		columnSign, column = "", t.moved(t.at.column-from.column, column, sheetColumns, sheet.WorkbookColumns)
	}
	if flags&relativeRow != 0 {
		rowSign, row = "", t.moved(t.at.row-from.row, row, rows, sheet.WorkbookRows)
	}
	return columnSign + sheet.ColumnName(column+1) + rowSign + strconv.Itoa(row+1)
}

// moved gives a relative row or column, from 0, which wraps round a sheet of this size. A
// name's is a distance from A1 in both formats, and so must wrap round the larger sheet instead.
func (t *translator) moved(by, stored, size, newSize int) int {
	switch {
	case !t.inName:
		return (stored + by) & (size - 1)
	case stored >= size/2:
		return stored - size + newSize
	}
	return stored
}
