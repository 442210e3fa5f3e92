package sheet

import (
	"bytes"
	"errors"
	"html"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// maxToken bounds one tag or run of text, and so the scanner's buffer.
const maxToken = 32 << 20

// xmlScanner steps through the tags of a part without allocating, which makes it many
// times faster than encoding/xml. It ignores namespaces, and expands no entities but
// the standard ones. Its slices are valid until the next step.
type xmlScanner struct {
	in      io.Reader
	buffer  []byte
	at      int
	err     error
	name    []byte // without a prefix
	attrs   []byte
	closing bool // </name>
	empty   bool // <name/>
	text    []byte
	depth   int
}

func newXMLScanner(in io.Reader, size uint64) *xmlScanner {
	return &xmlScanner{in: in, buffer: make([]byte, 0, min(size+1, 128<<10))}
}

// next moves to the next tag, and keeps the text before it.
func (x *xmlScanner) next() bool {
	var literal []byte
	for x.err == nil {
		rest := x.buffer[x.at:]
		start := bytes.IndexByte(rest, '<')
		length := 0
		if start >= 0 {
			length = tagLength(rest[start:])
		}
		if length == 0 {
			x.fill()
			continue
		}
		tag := rest[start : start+length]
		x.text, x.at = rest[:start], x.at+start+length
		if tag[1] != '!' && tag[1] != '?' {
			if literal != nil {
				x.text = append(literal, x.text...)
			}
			x.split(tag[1 : length-1])
			return true
		}
		if literal = append(literal, x.text...); bytes.HasPrefix(tag, []byte(cdata)) {
			literal = append(literal, html.EscapeString(string(tag[len(cdata):length-3]))...)
		}
		if len(literal) > maxToken {
			x.err = errTokenSize
		}
	}
	return false
}

const cdata = "<![CDATA["

var errTokenSize = pastLimit("%d MB for one cell", maxToken>>20)

// tagLength is 0 if the tag's end is not there yet.
func tagLength(tag []byte) int {
	if len(tag) > 2 && tag[1] == '!' && (tag[2] == '-' || tag[2] == '[') {
		end := "-->"
		if tag[2] == '[' {
			end = "]]>"
		}
		if i := bytes.Index(tag[3:], []byte(end)); i >= 0 {
			return 3 + i + len(end)
		}
		return 0
	}
	var quote byte
	for i, b := range tag {
		switch {
		case b > '>':
		case quote != 0:
			if b == quote {
				quote = 0
			}
		case b == '"' || b == '\'':
			quote = b
		case b == '>':
			return i + 1
		}
	}
	return 0
}

func (x *xmlScanner) fill() {
	rest := x.buffer[x.at:]
	if len(rest) > maxToken {
		x.err = errTokenSize
		return
	}
	if 2*len(rest) > cap(x.buffer) {
		x.buffer = make([]byte, 0, 2*cap(x.buffer))
	}
	x.buffer, x.at = append(x.buffer[:0], rest...), 0
	for len(x.buffer) < cap(x.buffer) && x.err == nil {
		var n int
		n, x.err = x.in.Read(x.buffer[len(x.buffer):cap(x.buffer)])
		x.buffer = x.buffer[:len(x.buffer)+n]
	}
	if errors.Is(x.err, io.EOF) && len(x.buffer) > len(rest) {
		x.err = nil
	}
}

func (x *xmlScanner) split(tag []byte) {
	x.closing, x.empty = len(tag) > 0 && tag[0] == '/', len(tag) > 1 && tag[len(tag)-1] == '/'
	switch {
	case x.closing:
		tag, x.depth = tag[1:], x.depth-1
	case x.empty:
		tag = tag[:len(tag)-1]
	default:
		x.depth++
	}
	start, end := 0, 0
	for ; end < len(tag) && tag[end] > ' '; end++ {
		if tag[end] == ':' {
			start = end + 1
		}
	}
	x.name, x.attrs = tag[start:end], tag[end:]
}

// finish says whether the part was read to its end, and was whole.
func (x *xmlScanner) finish() error {
	var limit limitError
	switch {
	case errors.As(x.err, &limit):
		return limit
	case !errors.Is(x.err, io.EOF) || x.depth != 0 || x.name == nil:
		return errDamaged
	}
	return nil
}

func (x *xmlScanner) opens(name string) bool { return !x.closing && string(x.name) == name }

// within moves to the next tag inside the element that was opened at this depth.
func (x *xmlScanner) within(depth int) bool { return x.next() && x.depth >= depth }

// content gives the raw text of the element just opened, which has no children.
func (x *xmlScanner) content() []byte {
	if x.empty || !x.next() {
		return nil
	}
	return x.text
}

// nextAttribute splits the first attribute off attrs; name is nil when there is none.
func nextAttribute(attrs []byte) (name, value, rest []byte) {
	start, i := 0, 0
	for ; i < len(attrs) && attrs[i] != '='; i++ {
		if attrs[i] == ':' || attrs[i] <= ' ' && i == start {
			start = i + 1
		}
	}
	end := i
	for end > start && attrs[end-1] <= ' ' {
		end--
	}
	for i < len(attrs) && attrs[i] != '"' && attrs[i] != '\'' {
		i++
	}
	for j := i + 1; j < len(attrs); j++ {
		if attrs[j] == attrs[i] {
			return attrs[start:end], attrs[i+1 : j], attrs[j+1:]
		}
	}
	return nil, nil, nil
}

func (x *xmlScanner) attr(wanted string) string {
	for name, value, rest := nextAttribute(x.attrs); name != nil; name, value, rest = nextAttribute(rest) {
		if string(name) == wanted {
			return unescape(value)
		}
	}
	return ""
}

func (x *xmlScanner) flag(name string) bool {
	value := x.attr(name)
	return value == "1" || value == "true"
}

func (x *xmlScanner) count(name string, absent int) int {
	if text := x.attr(name); text != "" {
		if n, err := strconv.Atoi(text); err == nil && n >= 0 {
			return n
		}
	}
	return absent
}

// richText joins the runs of the string item just opened, without its phonetic guides.
func (x *xmlScanner) richText() string {
	if x.empty {
		return ""
	}
	var text strings.Builder
	phonetic := false
	for depth := x.depth; x.within(depth); {
		if string(x.name) == "rPh" {
			phonetic = !x.closing && !x.empty
		} else if x.opens("t") && !phonetic {
			if text.WriteString(unescape(x.content())); text.Len() > maxToken {
				x.err = errTokenSize
			}
		}
	}
	return unescapeControls(text.String())
}

func unescape(raw []byte) string { return html.UnescapeString(string(raw)) }

// unescapeControls undoes Excel's _x000D_ notation for what XML cannot hold.
func unescapeControls(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	const length = len("_x0000_")
	var units []uint16
	for next := 0; next < len(text); {
		rest := text[next:]
		if len(rest) >= length && rest[:2] == "_x" && rest[length-1] == '_' {
			if unit, err := strconv.ParseUint(rest[2:length-1], 16, 16); err == nil {
				units, next = append(units, uint16(unit)), next+length
				continue
			}
		}
		r, size := utf8.DecodeRuneInString(rest)
		units, next = utf16.AppendRune(units, r), next+size
	}
	return string(utf16.Decode(units))
}
