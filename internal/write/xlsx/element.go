package xlsx

import (
	"bufio"
	"bytes"
	"slices"
	"strconv"
	"strings"

	"kaplan/internal/markup"
)

// element is XML that can be edited without disturbing the rest. It is parsed only as
// far as it is looked into, and whatever is not looked into is written back byte for
// byte. encoding/xml cannot do this: it rewrites namespace prefixes, which Excel
// also uses inside attribute values.
type element struct {
	name     string // with its prefix; empty for text, comments and declarations
	tag      []byte // the attributes, as written
	inner    []byte // the content, until children splits it
	contents []*element
}

// parse gives a nameless element that holds a whole document, and the document's root.
func parse(data []byte) (document, root *element, err error) {
	contents, ok := split(data)
	i := slices.IndexFunc(contents, func(e *element) bool { return e.name != "" })
	if !ok || i < 0 {
		return nil, nil, markup.ErrMalformed
	}
	return &element{contents: contents}, contents[i], nil
}

// split cuts XML content into its top-level pieces.
func split(data []byte) (pieces []*element, ok bool) {
	var open *element
	textStart, innerStart := 0, 0
	x := markup.ScanBytes(data)
	for x.Next() {
		switch start, end := x.Span(); {
		case x.Depth < 0 || len(x.Name) == 0:
			return nil, false
		case x.Closing && x.Depth == 0:
			open.inner, textStart = data[innerStart:start], end
		case x.Empty && x.Depth == 0, !x.Empty && !x.Closing && x.Depth == 1:
			if start > textStart {
				pieces = append(pieces, &element{inner: data[textStart:start]})
			}
			open, innerStart, textStart = fromTag(bytes.TrimSuffix(data[start+1:end-1], []byte("/"))), end, end
			pieces = append(pieces, open)
		}
	}
	return append(pieces, &element{inner: data[textStart:]}), x.Finish() == nil
}

func fromTag(tag []byte) *element {
	if i := bytes.IndexAny(tag, " \t\r\n"); i >= 0 {
		return &element{name: string(tag[:i]), tag: tag[i:]}
	}
	return &element{name: string(tag)}
}

func localName(name string) string { return name[strings.IndexByte(name, ':')+1:] }

func (e *element) is(local string) bool { return localName(e.name) == local }

func (e *element) children() []*element {
	if e.contents == nil && len(e.inner) > 0 {
		e.contents, _ = split(e.inner) // found balanced when its parent was split
		e.inner = nil
	}
	return e.contents
}

// hasChildren lets a walk pass over text, which is split only when it holds markup.
func (e *element) hasChildren() bool { return e.contents != nil || bytes.IndexByte(e.inner, '<') >= 0 }

// all gives the children of this name, whatever their prefix. A nil element has none.
func (e *element) all(local string) []*element {
	if e == nil {
		return nil
	}
	var found []*element
	for _, child := range e.children() {
		if child.is(local) {
			found = append(found, child)
		}
	}
	return found
}

// first gives the first child of this name, or nil.
func (e *element) first(local string) *element {
	if e == nil {
		return nil
	}
	for _, child := range e.children() {
		if child.is(local) {
			return child
		}
	}
	return nil
}

// sibling makes an unattached element in e's namespace. Attributes come as name, value.
func (e *element) sibling(local string, attributes ...string) *element {
	made := &element{name: strings.TrimSuffix(e.name, localName(e.name)) + local}
	for i := 0; i < len(attributes); i += 2 {
		made.set(attributes[i], attributes[i+1])
	}
	return made
}

// takePrefixOf puts e, and all within it, in another element's namespace.
func (e *element) takePrefixOf(other *element) {
	e.name = other.sibling(localName(e.name)).name
	for _, child := range e.children() {
		if child.name != "" {
			child.takePrefixOf(other)
		}
	}
}

// add appends a new child and returns it.
func (e *element) add(local string, attributes ...string) *element {
	child := e.sibling(local, attributes...)
	e.contents = append(e.children(), child)
	return child
}

// ensure gives the child of this name, making it if need be. order lists the children
// that the schema puts before it, and the child itself.
func (e *element) ensure(local string, order []string) *element {
	if found := e.first(local); found != nil {
		return found
	}
	earlier, at := order[:slices.Index(order, local)], 0
	for i, child := range e.children() {
		if slices.Contains(earlier, localName(child.name)) {
			at = i + 1
		}
	}
	child := e.sibling(local)
	e.contents = slices.Insert(e.contents, at, child)
	return child
}

func (e *element) removeIf(unwanted func(*element) bool) {
	e.contents = slices.DeleteFunc(e.children(), func(c *element) bool { return c.name != "" && unwanted(c) })
}

func (e *element) text() string { return markup.Unescape(e.inner) }

func (e *element) setText(text string) { e.inner, e.contents = appendEscaped(nil, text), nil }

// find locates an attribute by its name without a prefix: tag[start:end] is all of it.
func (e *element) find(local string) (start, end int, value []byte, ok bool) {
	for name, value, rest := markup.NextAttribute(e.tag); name != nil; name, value, rest = markup.NextAttribute(rest) {
		if start, end = end, len(e.tag)-len(rest); string(name) == local {
			return start, end, value, true
		}
	}
	return 0, 0, nil, false
}

// get gives an attribute's value, or "".
func (e *element) get(local string) string {
	_, _, value, _ := e.find(local)
	return markup.Unescape(value)
}

// number gives a whole-number attribute, or absent.
func (e *element) number(local string, absent int) int {
	if n, err := strconv.Atoi(e.get(local)); err == nil {
		return n
	}
	return absent
}

func (e *element) unset(local string) {
	if start, end, _, ok := e.find(local); ok {
		e.tag = slices.Concat(e.tag[:start], e.tag[end:])
	}
}

func (e *element) set(name, value string) {
	attribute := append(appendEscaped([]byte(" "+name+`="`), value), '"')
	start, end, _, ok := e.find(localName(name))
	if !ok {
		start, end = len(e.tag), len(e.tag)
	}
	e.tag = slices.Concat(e.tag[:start], attribute, e.tag[end:])
}

func (e *element) write(out *output) {
	if e.name != "" {
		out.text("<", e.name)
		out.bytes(e.tag)
		if len(e.inner) == 0 && len(e.contents) == 0 {
			out.text("/>")
			return
		}
		out.text(">")
	}
	out.bytes(e.inner)
	for _, child := range e.contents {
		child.write(out)
	}
	if e.name != "" {
		out.text("</", e.name, ">")
	}
}

func (e *element) String() string {
	var text strings.Builder
	out := &output{bufio.NewWriterSize(&text, 256)}
	e.write(out)
	_ = out.Flush() // a strings.Builder cannot fail
	return text.String()
}
