package formula

import (
	"slices"
	"strconv"
	"strings"
)

// Stored is Rewrite for a formula that a user has typed, in the form that a file must have:
// plain signs, commas between arguments, and newer functions under their prefixes.
func (f *Formula) Stored(to func(Reference) Reference) string {
	return storer{f, to, f.boundNames()}.text(f.root, levelNone)
}

type storer struct {
	*Formula
	to    func(Reference) Reference
	bound []string
}

var signs = [...]string{opEqual: "=", opUnequal: "<>", opLess: "<", opAtMost: "<=", opGreater: ">", opAtLeast: ">=", opJoin: "&",
	opAdd: "+", opSubtract: "-", opMultiply: "*", opDivide: "/", opPower: "^", opUnion: ",", opIntersect: " ", opRange: ":"}

// text writes part n as an operand of an operator of the given level.
func (s storer) text(n int32, level int) string {
	switch p := &s.parts[n]; p.kind {
	case partNumber:
		return strings.ToUpper(strconv.FormatFloat(p.number, 'g', -1, 64))
	case partReference:
		if r := s.references[p.index]; r.book == "" {
			return s.to(r).String()
		}
	case partName:
		return s.name(s.source(p))
	case partError:
		return strings.ToUpper(s.source(p))
	case partNegation:
		return "-" + s.text(p.first, levelPower)
	case partPercent:
		return s.text(p.first, levelPower) + "%"
	case partCall:
		if p.index == none {
			return s.name(s.source(p)) + "(" + s.list(p.first, 0) + ")"
		}
		return storedName(functions[p.index].name) + "(" + s.list(p.first, 0) + ")"
	case partApply:
		return s.text(p.first, levelReference) + "(" + s.list(s.parts[p.first].next, 0) + ")"
	case partArray:
		return "{" + s.list(p.first, int(p.index)) + "}"
	case partChain:
		return s.chain(p, level)
	default:
	}
	return s.source(&s.parts[n])
}

func (s storer) name(name string) string {
	if slices.Contains(s.bound, strings.ToLower(localName(name))) {
		return "_xlpm." + localName(name)
	}
	return name
}

func (s storer) chain(p *part, outer int) string {
	op := s.parts[s.parts[p.first].next].joiner
	var out strings.Builder
	for n := p.first; n != none; n = s.parts[n].next {
		if n != p.first {
			out.WriteString(signs[s.parts[n].joiner])
		}
		out.WriteString(s.text(n, levels[op]))
	}
	if levels[op] <= outer || op == opUnion && p != &s.parts[s.root] {
		return "(" + out.String() + ")"
	}
	return out.String()
}

// list joins arguments, or the entries of an array that has so many columns.
func (s storer) list(first int32, columns int) string {
	var out strings.Builder
	for i, n := 0, first; n != none; i, n = i+1, s.parts[n].next {
		switch {
		case i > 0 && columns > 0 && i%columns == 0:
			out.WriteByte(';')
		case i > 0:
			out.WriteByte(',')
		}
		out.WriteString(s.text(n, levelNone))
	}
	return out.String()
}

// storedName gives a function the prefix that those added after Excel 2007 are saved under.
func storedName(name string) string {
	has := func(names string) bool { return slices.Contains(strings.Fields(names), name) }
	switch {
	case has("FILTER SORT"):
		return "_xlfn._xlws." + name
	case has("ERROR.TYPE ISO.CEILING NETWORKDAYS.INTL WORKDAY.INTL"):
		return name
	case strings.Contains(name, ".") || has(newerFunctions):
		return "_xlfn." + name
	}
	return name
}

const newerFunctions = `ACOT ACOTH AGGREGATE ANCHORARRAY ARABIC ARRAYTOTEXT BASE BITAND BITLSHIFT BITOR BITRSHIFT BITXOR BYCOL BYROW
	CHOOSECOLS CHOOSEROWS COMBINA CONCAT COT COTH CSC CSCH DAYS DECIMAL DROP EXPAND FORMULATEXT GAMMA GAUSS HSTACK IFNA IFS
	ISFORMULA ISOMITTED ISOWEEKNUM LAMBDA LET MAKEARRAY MAP MAXIFS MINIFS MUNIT NUMBERVALUE PDURATION PERCENTOF PERMUTATIONA PHI
	RANDARRAY REDUCE RRI SCAN SEC SECH SEQUENCE SINGLE SORTBY SWITCH TAKE TEXTAFTER TEXTBEFORE TEXTJOIN TEXTSPLIT TOCOL TOROW
	UNICHAR UNICODE UNIQUE VALUETOTEXT VSTACK WRAPCOLS WRAPROWS XLOOKUP XMATCH XOR`
