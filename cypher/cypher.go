// Package cypher builds every statement that Venn sends, in the subset that
// Cypher 5 and Cypher 25 share. Values travel as parameters, and names are
// quoted by Quote alone. It does no I/O.
//
// Nodes are addressed by id(), which is cheaper to move than an element id and
// is reused after a deletion just as that is. It is never kept between runs,
// and a statement that writes checks the node that it finds.
package cypher

import (
	"errors"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Params are the parameters of a statement, as the driver takes them.
type Params = map[string]any

// Statement is a query and its parameters.
type Statement struct {
	Text   string
	Params Params
}

// maxName is Neo4j's limit, less room for the suffix of a property.
const maxName = 16_000

// CheckName returns an error if name cannot be a label, type or property. The
// message continues a sentence about the name.
func CheckName(name string) error {
	switch {
	case name == "":
		return errors.New("is empty")
	case !utf8.ValidString(name):
		return errors.New("is not UTF-8")
	case strings.Contains(name, `\`): // the server decodes \u0060 to a backtick even inside quotes
		return errors.New("has a backslash, which Cypher cannot quote safely")
	case strings.ContainsFunc(name, unicode.IsControl):
		return errors.New("has a control character")
	case utf8.RuneCountInString(name) > maxName:
		return errors.New("is over 16,000 characters long")
	}
	return nil
}

// Quote returns name as a Cypher identifier. A name that fails CheckName becomes
// the empty identifier, which names nothing.
func Quote(name string) string {
	if CheckName(name) != nil {
		return "``"
	}
	return "`" + strings.ReplaceAll(name, "`", "``") + "`"
}

// anyOf returns ":`A`|`B`", or nothing for no names.
func anyOf(names []string) string {
	if len(names) == 0 {
		return ""
	}
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = Quote(name)
	}
	return ":" + strings.Join(quoted, "|")
}

func lines(parts ...string) string {
	var kept []string
	for _, p := range parts {
		if p != "" {
			kept = append(kept, p)
		}
	}
	return strings.Join(kept, "\n")
}

// Explain returns the statement that plans s without running it.
func Explain(s Statement) Statement { return Statement{"EXPLAIN " + s.Text, s.Params} }
