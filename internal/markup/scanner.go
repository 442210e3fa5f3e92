// Package markup scans the XML of a workbook, for the reader and the writer alike.
package markup

import (
	"bytes"
	"errors"
	"html"
	"io"
	"strconv"
)

// MaxToken bounds one tag or run of text, and so the scanner's buffer.
const MaxToken = 32 << 20

// Scanner steps through the tags of a part without allocating, which makes it many
// times faster than encoding/xml. It ignores namespaces, and expands no entities but
// the standard ones. Its slices are valid until the next step.
type Scanner struct {
	Name    []byte // without a prefix
	Attrs   []byte
	Closing bool // </name>
	Empty   bool // <name/>
	Depth   int

	in        io.Reader // nil if buffer holds everything
	buffer    []byte
	start, at int // of the current tag in buffer
	err       error
	text      []byte
}

// NewScanner scans a stream of about this size.
func NewScanner(in io.Reader, size uint64) *Scanner {
	return &Scanner{in: in, buffer: make([]byte, 0, min(size+1, 128<<10))}
}

// ScanBytes scans XML in place, so that Span says where each tag stands.
func ScanBytes(data []byte) Scanner { return Scanner{buffer: data} }

// Span gives the offsets of the current tag, for a Scanner made by ScanBytes.
func (x *Scanner) Span() (start, end int) { return x.start, x.at }

// Next moves to the next tag, and keeps the text before it.
func (x *Scanner) Next() bool {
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
		x.text, x.start, x.at = rest[:start], x.at+start, x.at+start+length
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
		if len(literal) > MaxToken && x.in != nil {
			x.err = ErrTokenSize
		}
	}
	return false
}

const cdata = "<![CDATA["

// The ways in which a scan fails.
var (
	ErrTokenSize = errors.New("a piece of its XML is too long")
	ErrMalformed = errors.New("its XML is damaged")
)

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

func (x *Scanner) fill() {
	if x.in == nil {
		x.err = io.EOF
		return
	}
	rest := x.buffer[x.at:]
	if len(rest) > MaxToken {
		x.err = ErrTokenSize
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

func (x *Scanner) split(tag []byte) {
	x.Closing, x.Empty = len(tag) > 0 && tag[0] == '/', len(tag) > 1 && tag[len(tag)-1] == '/'
	switch {
	case x.Closing:
		tag, x.Depth = tag[1:], x.Depth-1
	case x.Empty:
		tag = tag[:len(tag)-1]
	default:
		x.Depth++
	}
	start, end := 0, 0
	for ; end < len(tag) && tag[end] > ' '; end++ {
		if tag[end] == ':' {
			start = end + 1
		}
	}
	x.Name, x.Attrs = tag[start:end], tag[end:]
}

// Finish says whether the XML was read to its end, and was whole.
func (x *Scanner) Finish() error {
	switch {
	case errors.Is(x.err, ErrTokenSize):
		return x.err
	case !errors.Is(x.err, io.EOF) || x.Depth != 0 || bytes.IndexByte(x.buffer[x.at:], '<') >= 0:
		return ErrMalformed
	}
	return nil
}

// Fail ends the scan, whose Finish then gives err.
func (x *Scanner) Fail(err error) { x.err = err }

// Opens says whether the current tag opens an element of this name.
func (x *Scanner) Opens(name string) bool { return !x.Closing && string(x.Name) == name }

// Within moves to the next tag inside the element that was opened at this depth.
func (x *Scanner) Within(depth int) bool { return x.Next() && x.Depth >= depth }

// Content gives the raw text of the element just opened, which has no children.
func (x *Scanner) Content() []byte {
	if x.Empty || !x.Next() {
		return nil
	}
	return x.text
}

// NextAttribute splits the first attribute off attrs; name is nil when there is none.
func NextAttribute(attrs []byte) (name, value, rest []byte) {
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

// Attr gives an attribute of the current tag, or "".
func (x *Scanner) Attr(wanted string) string {
	for name, value, rest := NextAttribute(x.Attrs); name != nil; name, value, rest = NextAttribute(rest) {
		if string(name) == wanted {
			return Unescape(value)
		}
	}
	return ""
}

// Flag gives an attribute that is true or false.
func (x *Scanner) Flag(name string) bool {
	value := x.Attr(name)
	return value == "1" || value == "true"
}

// Count gives an attribute that is a whole number, or else absent.
func (x *Scanner) Count(name string, absent int) int {
	if text := x.Attr(name); text != "" {
		if n, err := strconv.Atoi(text); err == nil && n >= 0 {
			return n
		}
	}
	return absent
}

// Unescape expands the entities in raw text, and reads its line ends as XML does.
func Unescape(raw []byte) string {
	if bytes.IndexByte(raw, '\r') >= 0 {
		raw = bytes.ReplaceAll(bytes.ReplaceAll(raw, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	return html.UnescapeString(string(raw))
}
