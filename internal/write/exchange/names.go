package exchange

import (
	"fmt"
	"strings"
	"unicode"

	"kaplan/internal/lazyregexp"
	"kaplan/internal/read/exchange"
)

// names are those of a file, in which no two are the same.
type names struct {
	goal              string // the objective's
	rowNames, columns []string
	changed           int
	example           string
}

// longestName is within what CBC, GLPK and CPLEX take, with room for a number.
const longestName = 80

// nameParts gives each variable and constraint its own name, as far as allowed lets it.
func (p *Problem) nameParts(allowed func(string) string) *names {
	n, taken := &names{}, map[string]bool{}
	name := func(own, kind string, index int) string {
		wanted := allowed(own)
		if len(wanted) > longestName || strings.Trim(wanted, "_") == "" {
			wanted = fmt.Sprint(kind, index+1)
		}
		given := wanted
		for k := index + 1; taken[kind+given]; k++ {
			given = fmt.Sprint(wanted, "_", k)
		}
		if taken[kind+given] = true; given != own {
			if n.changed++; n.changed == 1 {
				n.example = fmt.Sprintf("%q, now %s", own, given)
			}
		}
		return given
	}
	for j, v := range p.Variables {
		n.columns = append(n.columns, name(v.Name, "x", j))
	}
	for i, c := range p.Constraints {
		n.rowNames = append(n.rowNames, name(c.Name, "r", i))
	}
	for n.goal = "objective"; taken["r"+n.goal]; {
		n.goal += "_"
	}
	return n
}

func (n *names) notes() []string {
	if n.changed == 0 {
		return nil
	}
	return []string{fmt.Sprintf("The format does not allow %d of the names. The first is %s.", n.changed, n.example)}
}

// mpsName has no spaces, and starts no comment and no marker. CBC takes a lone sign for part of a number.
func mpsName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || !unicode.IsPrint(r) {
			return '_'
		}
		return r
	}, name)
	if name != "" && strings.ContainsAny(name[:1], "$*'") || name == "+" || name == "-" {
		return "_" + name
	}
	return name
}

var (
	notInLP = lazyregexp.New(`[^A-Za-z0-9_.,()#$%&?@{}~]`)
	// misreadInLP finds a name that could pass for a number, an exponent or a keyword.
	misreadInLP = lazyregexp.New(`(?i)^([0-9.,]|e[0-9e]|(e|min|max|(min|max)imi[sz]e|(min|max)imum|subject|such|st|s\.t\.|st\.|lazy|user|` +
		`bounds?|gen|generals?|int|integers?|bin|binary|binaries|semis?|sos|pwlobj|end|free|inf|infinity|nan)$)`)
)

func lpName(name string) string {
	name = notInLP().ReplaceAllString(strings.NewReplacer("[", "(", "]", ")").Replace(name), "_")
	if misreadInLP().MatchString(name) || name == exchange.One {
		return "_" + name
	}
	return name
}
