package workspace

import (
	"cmp"
	"context"
	"strconv"
	"strings"

	"kaplan/internal/read/document"
	"kaplan/internal/read/formula"
	"kaplan/model"
	"kaplan/solver"
)

// Family is a kind of constraint that can be made by filling in fields.
type Family struct {
	Name, About string
	Fields      []Field
	Relation    model.Relation // the one that makes it convex
	LimitLabel  string

	stem string // of a new constraint's name
	// formula writes the left side from the fields, each already in formula syntax.
	formula func(fields []string) string
}

// Field is one input of a family.
type Field struct {
	Label, Hint string
	kind        fieldKind
	blank       string // what an empty field stands for; "" if it must be filled in
}

type fieldKind int

const (
	plainField fieldKind = iota
	variablesField
	vectorField
	matrixField
)

// Families lists what Add constraint offers.
func Families() []Family {
	variables := Field{"Variables", "all of them, or a list such as steel, labour", variablesField, "x"}
	centre := Field{"Centre", "0, or a number for each variable, or a parameter", vectorField, "0"}
	const each = "a number for each variable, or a parameter"
	return []Family{
		{"Formula", "Any formula of the variables and parameters, written as in Excel.",
			[]Field{{Label: "Formula", Hint: "such as SQRT(steel) + 2 * labour"}}, model.AtMost, "Limit", "constraint",
			func(f []string) string { return f[0] }},
		{"Ball", "Keeps the variables within a distance of a centre.",
			[]Field{variables, centre}, model.AtMost, "Radius", "ball",
			func(f []string) string { return "NORM(" + about(f[0], f[1]) + ")" }},
		{"Ellipsoid or risk limit", "Caps a quadratic form, such as a portfolio's variance under a covariance matrix.",
			[]Field{variables, {"Matrix", "a matrix's name, or its rows: 2, 1; 1, 3", matrixField, ""}, centre}, model.AtMost, "Limit", "risk",
			func(f []string) string { return "QUAD(" + about(f[0], f[2]) + ", " + f[1] + ")" }},
		{"Cobb-Douglas", "Requires an output that is the product of the inputs, each raised to a power.",
			[]Field{variables, {"Exponents", each, vectorField, ""}, {"Scale", "1", plainField, "1"}}, model.AtLeast, "Least output", "output",
			func(f []string) string { return times(f[2], "COBBDOUGLAS("+f[0]+", "+f[1]+")") }},
		{"CES", "Requires an output with a constant elasticity of substitution, 1 / (1 - rho).",
			[]Field{variables, {"Shares", each, vectorField, ""}, {"Rho", "below 1, and not 0", plainField, ""}}, model.AtLeast, "Least output", "output",
			func(f []string) string { return "CES(" + strings.Join(f, ", ") + ")" }},
		{"Log utility", "Requires a weighted sum of logarithms: each further unit is worth less.",
			[]Field{variables, {"Weights", "1, or " + each, vectorField, "1"}}, model.AtLeast, "Least utility", "utility",
			func(f []string) string { return "SUM(" + times(f[1], "LN("+f[0]+")") + ")" }},
		{"Entropy", "Requires shares to be spread out, not concentrated in a few variables.",
			[]Field{variables}, model.AtLeast, "Least entropy", "spread",
			func(f []string) string { return "ENTROPY(" + f[0] + ")" }},
		{"Log-sum-exp", "Caps a smooth maximum of the variables.",
			[]Field{variables, {"Multipliers", "1, or " + each, vectorField, "1"}}, model.AtMost, "Limit", "peak",
			func(f []string) string { return "LOGSUMEXP(" + times(f[1], f[0]) + ")" }},
	}
}

func about(vector, centre string) string {
	if centre == "0" {
		return vector
	}
	return vector + " - " + bracketed(centre)
}

func times(factor, term string) string {
	if factor == "1" {
		return term
	}
	return bracketed(factor) + " * " + term
}

// bracketed keeps a sum together when it is put inside a larger formula.
func bracketed(text string) string {
	if strings.ContainsAny(text, "+-") && !(strings.HasPrefix(text, "VECTOR(") && strings.Index(text, ")") == len(text)-1) {
		return "(" + text + ")"
	}
	return text
}

// Draft is a constraint being filled in.
type Draft struct {
	Family          Family
	Name            string
	Fields          []string // one for each of the family's
	Relation, Limit string
}

// splitList splits at commas, or at semicolons if there are any: the commas are then decimal ones.
func splitList(text string) []string {
	if strings.Contains(text, ";") {
		text = strings.NewReplacer(",", ".", ";", ",").Replace(text)
	}
	items := strings.Split(text, ",")
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return items
}

func (f Field) write(typed string) string {
	if f.kind == plainField || strings.Contains(typed, "(") {
		return typed
	}
	items := splitList(typed)
	for i, item := range items {
		if f.kind != vectorField && !strings.HasPrefix(item, "[") {
			items[i] = formula.Quote(item)
		}
	}
	if len(items) == 1 {
		return items[0]
	}
	return "VECTOR(" + strings.Join(items, ", ") + ")"
}

// matrixRows reads a matrix that was typed out or pasted. It is nil for a name.
func matrixRows(typed string) [][]string {
	var rows [][]string
	for _, line := range strings.FieldsFunc(typed, func(r rune) bool { return r == ';' || r == '\n' }) {
		rows = append(rows, strings.FieldsFunc(line, func(r rune) bool { return r == ',' || r <= ' ' }))
	}
	if len(rows) == 0 || len(rows[0]) == 0 || !typedCell(rows[0][0]).IsNumber {
		return nil
	}
	return rows
}

// Preview writes the constraint out, once its fields are filled in.
func (c Draft) Preview() string {
	text, err := c.formula("matrix")
	if err != nil {
		return ""
	}
	return text + " " + c.Relation + " " + c.Limit
}

// NamesHint lists the first of the names that a formula can use.
func (w *Workspace) NamesHint() string {
	const most = 12
	m := w.Model()
	if m == nil {
		return ""
	}
	var names []string
	for _, v := range m.Variables[:min(most, len(m.Variables))] {
		names = append(names, formula.Quote(v.Name))
	}
	for _, p := range m.Parameters[:min(most, len(m.Parameters))] {
		names = append(names, formula.Quote(p.Name))
	}
	return "Names: " + strings.Join(names, ", ")
}

func (c Draft) formula(matrixName string) (string, error) {
	written := make([]string, len(c.Family.Fields))
	for i, field := range c.Family.Fields {
		typed := cmp.Or(strings.TrimSpace(c.Fields[i]), field.blank)
		if typed == "" {
			return "", unfilledError(field.Label)
		}
		if field.kind == matrixField && matrixRows(typed) != nil {
			typed = matrixName
		}
		written[i] = field.write(typed)
	}
	return c.Family.formula(written), nil
}

// prepare writes the formula, and adds the matrix that was typed for it, if any.
func (c Draft) prepare(d *document.Document) (prepared *document.Document, name, text string, err error) {
	name = cmp.Or(strings.TrimSpace(c.Name), freeName(d, c.Family.stem))
	matrixName := name + "_matrix"
	text, err = c.formula(matrixName)
	for i, field := range c.Family.Fields {
		if rows := matrixRows(c.Fields[i]); field.kind == matrixField && rows != nil && err == nil {
			d, err = d.SetMatrix(matrixName, rows)
		}
	}
	return d, name, text, err
}

// Add is the Edit that appends the constraint.
func (c Draft) Add(d *document.Document) (*document.Document, error) {
	d, name, text, err := c.prepare(d)
	if err != nil {
		return nil, err
	}
	return d.AddRow(document.Constraints, map[string]string{"Name": name, "Formula": text, "Relation": c.Relation, "Limit": c.Limit})
}

// Trial checks the constraint, and gives its convexity.
func (c Draft) Trial(ctx context.Context, d *document.Document) Verdict {
	d, _, text, err := c.prepare(d)
	if err != nil {
		return refusal(err)
	}
	limit := strings.TrimSpace(c.Limit)
	m, err := d.TryConstraint(text, c.Relation, cmp.Or(limit, "0")) // a fault in the formula shows before the limit is typed
	if err != nil {
		return refusal(err)
	}
	if limit == "" {
		return refusal(unfilledError(c.Family.LimitLabel))
	}
	analysis, err := solver.Check(ctx, m)
	if err != nil {
		return refusal(err)
	}
	return Verdict{verdictOf(analysis.Constraints[0]), true}
}

func freeName(d *document.Document, stem string) string {
	taken := map[string]bool{}
	for _, name := range []string{document.Variables, document.Linear, document.Constraints, document.Parameters} {
		t := d.Table(name)
		for row, c := 0, t.Column("Name"); row < t.Len() && c >= 0; row++ {
			taken[strings.ToLower(t.Cell(row, c))] = true
		}
	}
	name := stem
	for n := 2; taken[name]; n++ {
		name = stem + strconv.Itoa(n)
	}
	return name
}
