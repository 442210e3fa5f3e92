package tables

import (
	"iter"
	"slices"
	"strings"
	"time"

	"kaplan/internal/read/notation"
	"kaplan/internal/read/sheet"
	"kaplan/model"
)

// The settings of the Model table.
const (
	SenseSetting     = "Sense"
	objectiveSetting = "Objective"
	titleSetting     = "Title"
	methodSetting    = "Method"
	gapSetting       = "Gap"
	timeSetting      = "Time limit"
	RelationSetting  = "Relation"
	markSetting      = "Decimal mark"
)

var settingNames = []string{titleSetting, SenseSetting, objectiveSetting, methodSetting, gapSetting, timeSetting, RelationSetting, markSetting}

var settingSigns = strings.NewReplacer(" ", "", "_", "", "-", "", ":", "")

func settingKey(text string) string {
	const longest = 60
	text = text[:min(len(text), longest)]
	key, _, _ := strings.Cut(settingSigns.Replace(notation.Fold(text)), "(s)")
	return key
}

// settingName gives the standard form of a setting's name, or "" if text is not one.
func settingName(text string) string {
	key := settingKey(text)
	for _, name := range settingNames {
		if strings.EqualFold(key, strings.ReplaceAll(name, " ", "")) {
			return name
		}
	}
	return ""
}

// entries gives each row of a table together with those that continue it.
func (t *table) entries() iter.Seq[[]int] {
	name := func(row int) sheet.Cell {
		if t.name != Settings && t.name != Parameters && t.name != Constraints {
			return sheet.Cell{}
		}
		name, _ := t.nameAndValue(row)
		return name
	}
	return func(yield func([]int) bool) {
		for start, end := 0, 0; start < len(t.rows); start = end {
			for end++; end < len(t.rows) && isContinued(name(t.rows[end])); {
				end++
			}
			if !yield(t.rows[start:end]) {
				return
			}
		}
	}
}

func (t *table) settingValue(rows []int) sheet.Cell {
	return t.joined(rows, func(row int) sheet.Cell {
		_, value := t.nameAndValue(row)
		return value
	})
}

// settingRows gives the rows that hold a setting; none if it is not stated.
func (l *Layout) settingRows(setting string) []int {
	if t := l.table(Settings); t != nil {
		for rows := range t.entries() {
			if name, _ := t.nameAndValue(rows[0]); settingName(name.Text) == setting {
				return rows
			}
		}
	}
	return nil
}

// Setting gives a setting as written, or "" if it is not stated.
func (l *Layout) Setting(name string) string {
	if name = settingName(name); name == "" || l.settingRows(name) == nil {
		return ""
	}
	return notation.Trim(l.table(Settings).settingValue(l.settingRows(name)).String())
}

// readSettings gives the objective's cell, which is read once the variables are.
func (b *builder) readSettings() (objective sheet.Cell) {
	seen := map[string]sheet.Cell{}
	if t := b.table(Settings); t != nil {
		for rows := range t.entries() {
			label, _ := t.nameAndValue(rows[0])
			name, value := settingName(label.Text), t.settingValue(rows)
			earlier, twice := seen[name]
			switch {
			case !filled(value):
				b.checkJoinedSetting(t, label)
			case name == "":
				b.unknownSetting(t, label)
			case twice:
				b.fault(t, label, "%s is set a second time; the first is at %s", name, b.cite(b.at(t, earlier)))
			default:
				seen[name] = value
				b.readSetting(t, name, value)
			}
		}
	}
	if _, stated := seen[SenseSetting]; !stated {
		b.note("The model does not state its Sense, so the objective is maximised.")
	}
	return seen[objectiveSetting]
}

// checkJoinedSetting finds "Sense: min" in one cell, or "min" alone, which would pass for a title.
func (b *builder) checkJoinedSetting(t *table, label sheet.Cell) {
	if _, isSense := parseSense(label.Text); isSense {
		b.fault(t, label, "%s needs the name of its setting, Sense, in the cell before it", quote(label))
	}
	if i := strings.IndexAny(label.Text, ":=,;\t"); i > 0 && notation.Trim(label.Text[i+1:]) != "" {
		if name := settingName(label.Text[:i]); name != "" && name != titleSetting {
			b.fault(t, label, "%s has a setting and its value in one cell; put the value in the next one", quote(label))
		}
	}
}

func (b *builder) unknownSetting(t *table, label sheet.Cell) {
	_, value := t.nameAndValue(label.Row)
	for _, name := range settingNames {
		_, isSense := parseSense(value.Text)
		alike := notation.Resembles(settingKey(label.Text), settingKey(name)) || name == SenseSetting && isSense ||
			name == objectiveSetting && strings.HasPrefix(settingKey(label.Text), "objective")
		if alike && b.settingRows(name) == nil {
			b.fault(t, label, "%s is not a setting; did you mean %s?", quote(label), name)
			return
		}
	}
	b.warn(t, label, "%s is not a setting, and is ignored", quote(label))
}

func (b *builder) readSetting(t *table, name string, c sheet.Cell) {
	settings, ok, wanted := &b.model.Settings, true, ""
	switch name {
	case titleSetting:
		b.model.Title = notation.Trim(c.String())
	case SenseSetting:
		b.model.Sense, ok = parseSense(c.Text)
		wanted = "max or min"
	case methodSetting:
		settings.Method, wanted = notation.Fold(c.Text), "auto, kaplan or kelley"
		ok = slices.Contains([]string{"auto", "kaplan", "kelley"}, settings.Method)
	case gapSetting:
		gap, read := b.settingNumber(t, c)
		settings.Gap, ok, wanted = gap, !read || 0 < gap && gap < 1, "a gap between 0 and 1, such as 1e-6"
	case timeSetting:
		settings.TimeLimit, ok = b.timeLimit(t, c)
		wanted = "a time above zero, such as 90 (seconds), 5 min or 1 h"
	case RelationSetting:
		b.relation, ok = relationIn(c)
		wanted = relationsWanted
	case markSetting:
		_, ok = parseMark(c.Text)
		wanted = "point or comma"
	}
	if !ok {
		b.faultOfKind(t, c, wanted)
	}
	if name != titleSetting {
		b.checkSplit(t, c)
	}
}

// settingNumber takes either decimal mark, as no setting runs to thousands.
func (b *builder) settingNumber(t *table, c sheet.Cell) (float64, bool) {
	if n := notation.ParseNumber(c.Text); n.Fits != 0 && !n.Ambiguous() {
		return n.Value(notation.Point), true
	}
	return b.number(t, c)
}

var timeUnits = strings.NewReplacer(" ", "", ",", ".", "seconds", "s", "second", "s", "secs", "s", "sec", "s",
	"minutes", "m", "minute", "m", "mins", "m", "min", "m", "hours", "h", "hour", "h")

func (b *builder) timeLimit(t *table, c sheet.Cell) (time.Duration, bool) {
	text := timeUnits.Replace(notation.Fold(c.Text))
	if strings.Count(text, ":") == 2 {
		text = strings.Replace(strings.Replace(text, ":", "h", 1), ":", "m", 1) + "s"
	}
	if d, err := time.ParseDuration(text); err == nil {
		return d, d > 0
	}
	if v, infinite := b.infinityIn(c); infinite || text == "none" {
		return 0, v >= 0
	}
	const longest = 1e9 // seconds, well within a Duration
	seconds, read := b.settingNumber(t, c)
	return time.Duration(min(seconds, longest) * float64(time.Second)), !read || seconds > 0
}

func parseSense(text string) (model.Sense, bool) {
	switch strings.TrimSuffix(notation.Fold(text), ".") {
	case "max", "maximise", "maximize", "maximum", "maximisation", "maximization":
		return model.Maximise, true
	case "min", "minimise", "minimize", "minimum", "minimisation", "minimization":
		return model.Minimise, true
	}
	return model.Maximise, false
}

const relationsWanted = "a relation: <=, >= or ="

// ParseRelation reads any usual way of writing a relation.
func ParseRelation(text string) (model.Relation, bool) {
	switch r := model.Relation(text); r {
	case model.AtMost, model.AtLeast, model.Equal:
		return r, true
	}
	text = strings.TrimPrefix(strings.ReplaceAll(notation.Fold(text), " ", ""), "'")
	if strings.HasPrefix(text, `="`) {
		text = strings.Trim(text[1:], `"`)
	}
	switch text {
	case "<=", "=<", "<", "≤", "≦", "⩽":
		return model.AtMost, true
	case ">=", "=>", ">", "≥", "≧", "⩾":
		return model.AtLeast, true
	case "=", "==":
		return model.Equal, true
	}
	return "", false
}

// relationIn allows for programs that store any text that starts with = as a formula.
func relationIn(c sheet.Cell) (model.Relation, bool) {
	if c.Formula != nil && c.Kind != sheet.Text {
		return ParseRelation("=" + c.Formula.Text)
	}
	return ParseRelation(c.Text)
}

func (b *builder) readObjective(c sheet.Cell) {
	b.model.Objective = b.graph.Sum(0, b.costs, b.nodes)
	if t := b.table(Settings); filled(c) {
		if node, ok := b.typedFormula(t, c); ok {
			b.model.Objective = b.graph.Add(b.model.Objective, node)
		}
		b.model.ObjectivePlace = b.at(t, c)
	}
}
