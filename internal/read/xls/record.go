package xls

import (
	"encoding/binary"
	"math"
	"slices"
	"unicode/utf16"

	"golang.org/x/text/encoding"

	"kaplan/internal/read/sheet"
)

// The kinds of record that are read, under their names in [MS-XLS] 2.3.
const (
	recordFormula       = 0x0006
	recordEOF           = 0x000a
	recordCalcCount     = 0x000c
	recordCalcMode      = 0x000d
	recordCalcPrecision = 0x000e
	recordCalcDelta     = 0x0010
	recordCalcIter      = 0x0011
	recordProtect       = 0x0012
	recordExternSheet   = 0x0017
	recordLbl           = 0x0018
	recordNote          = 0x001c
	recordDate1904      = 0x0022
	recordExternName    = 0x0023
	recordFilePass      = 0x002f
	recordFont          = 0x0031
	recordContinue      = 0x003c
	recordCodePage      = 0x0042
	recordDefColWidth   = 0x0055
	recordXCT           = 0x0059
	recordCRN           = 0x005a
	recordObj           = 0x005d
	recordUncalced      = 0x005e
	recordSaveRecalc    = 0x005f
	recordColInfo       = 0x007d
	recordBoundSheet    = 0x0085
	recordPalette       = 0x0092
	recordDxGCol        = 0x0099
	recordFilterMode    = 0x009b
	recordAutoFilter    = 0x009d
	recordScenario      = 0x00af
	recordSxView        = 0x00b0
	recordMulRk         = 0x00bd
	recordMulBlank      = 0x00be
	recordObProj        = 0x00d3
	recordRString       = 0x00d6
	recordXF            = 0x00e0
	recordMergeCells    = 0x00e5
	recordSST           = 0x00fc
	recordLabelSst      = 0x00fd
	recordUserViewBegin = 0x01aa
	recordUserViewEnd   = 0x01ab
	recordSupBook       = 0x01ae
	recordCondFmt       = 0x01b0
	recordHLink         = 0x01b8
	recordDv            = 0x01be
	recordRecalcID      = 0x01c1
	recordBlank         = 0x0201
	recordNumber        = 0x0203
	recordLabel         = 0x0204
	recordBoolErr       = 0x0205
	recordString        = 0x0207
	recordRow           = 0x0208
	recordArray         = 0x0221
	recordTable         = 0x0236
	recordWindow2       = 0x023e
	recordRK            = 0x027e
	recordFormat        = 0x041e
	recordShrFmla       = 0x04bc
	recordBOF           = 0x0809
)

const headerSize = 4

// record is a record with its continuations, read from front to back. Reading past its
// end gives zeros and marks it as short, so that a caller checks once.
type record struct {
	kind   uint16
	data   []byte
	at     int
	breaks []int // where each continuation starts
	short  bool
	// codePage is that of an Excel 5 workbook. It is nil in later ones, which use Unicode.
	codePage encoding.Encoding
}

// splitRecord cuts the first record off a stream.
func splitRecord(stream []byte) (kind uint16, data, rest []byte, ok bool) {
	if len(stream) < headerSize {
		return 0, nil, nil, false
	}
	end := headerSize + int(binary.LittleEndian.Uint16(stream[2:]))
	if end > len(stream) {
		return 0, nil, nil, false
	}
	return binary.LittleEndian.Uint16(stream), stream[headerSize:end:end], stream[end:], true
}

// nextRecord is splitRecord, with the continuations joined on.
func nextRecord(stream []byte) (r record, rest []byte, ok bool) {
	r.kind, r.data, rest, ok = splitRecord(stream)
	for ok {
		kind, more, after, whole := splitRecord(rest)
		if !whole || kind != recordContinue {
			break
		}
		r.breaks, r.data, rest = append(r.breaks, len(r.data)), append(r.data, more...), after
	}
	return r, rest, ok
}

func (r *record) left() int { return len(r.data) - r.at }

func (r *record) take(n int) []byte {
	if n < 0 || n > r.left() {
		r.at, r.short = len(r.data), true
		return nil
	}
	r.at += n
	return r.data[r.at-n : r.at]
}

func (r *record) skip(n int) { r.take(n) }

// part takes the next bytes as a record of their own.
func (r *record) part(n int) record {
	return record{data: r.take(n), short: r.short, codePage: r.codePage}
}

func (r *record) unsigned(size int) (n uint64) {
	for i, b := range r.take(size) {
		n |= uint64(b) << (8 * i)
	}
	return n
}

func (r *record) u8() int        { return int(r.unsigned(1)) }
func (r *record) u16() int       { return int(r.unsigned(2)) }
func (r *record) u32() uint32    { return uint32(r.unsigned(4)) }
func (r *record) float() float64 { return math.Float64frombits(r.unsigned(8)) }

// old says that the record is of Excel 5 or 95, whose format is called BIFF5.
func (r *record) old() bool { return r.codePage != nil }

// text reads a string of so many characters, from its flags on. [MS-XLS] 2.5.293.
func (r *record) text(count int) string {
	const wide, phonetic, rich = 1, 4, 8
	if r.old() {
		text, _ := r.codePage.NewDecoder().Bytes(r.take(count)) // a bad byte becomes U+FFFD
		return string(text)
	}
	if count == 0 && r.left() == 0 { // some programs leave out the flags of an empty string
		return ""
	}
	flags, trailing := r.u8(), 0
	if flags&rich != 0 {
		trailing += 4 * r.u16()
	}
	if flags&phonetic != 0 {
		trailing += int(r.u32())
	}
	units := make([]uint16, 0, min(count, r.left()))
	next, _ := slices.BinarySearch(r.breaks, r.at)
	for len(units) < count && !r.short {
		if next < len(r.breaks) && r.at >= r.breaks[next] { // each continuation states its own width
			flags, next = r.u8(), next+1
			continue
		}
		units = append(units, uint16(r.unsigned(1+flags&wide)))
	}
	r.skip(trailing)
	return string(utf16.Decode(units))
}

// area reads rows of two bytes and columns of so many, counted from 0.
func (r *record) area(columnSize int) sheet.Range {
	top, bottom := r.u16()+1, r.u16()+1
	left, right := int(r.unsigned(columnSize))+1, int(r.unsigned(columnSize))+1
	return sheet.Range{Top: top, Left: left, Bottom: bottom, Right: right}
}

// packedNumber undoes the four-byte form of a number. [MS-XLS] 2.5.217.
func packedNumber(packed uint32) float64 {
	const hundredths, whole = 1, 2
	v := math.Float64frombits(uint64(packed&^3) << 32)
	if packed&whole != 0 {
		v = float64(int32(packed) >> 2)
	}
	if packed&hundredths != 0 {
		v /= 100
	}
	return v
}

var errorTexts = map[int]string{0x00: "#NULL!", 0x07: "#DIV/0!", 0x0f: "#VALUE!", 0x17: "#REF!", 0x1d: "#NAME?", 0x24: "#NUM!"}

func errorText(code int) string {
	if text, known := errorTexts[code]; known {
		return text
	}
	return "#N/A"
}
