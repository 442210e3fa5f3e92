package markup

// TextBefore gives the raw text between the previous tag and the current one, for an
// element that mixes text with children.
func (x *Scanner) TextBefore() []byte { return x.text }

// Skip moves to the end of the element just opened.
func (x *Scanner) Skip() {
	if x.Empty {
		return
	}
	for depth := x.Depth; x.Within(depth); {
		continue
	}
}
