package adapter

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/suggest"
	"github.com/venngraph/venn/internal/usage"
)

// Strings returns the items of a list value that are text. It returns nil if the value is
// not a list.
func Strings(value any) []string {
	list, _ := value.([]any)
	var texts []string
	for _, item := range list {
		if text, ok := item.(string); ok {
			texts = append(texts, text)
		}
	}
	return texts
}

// InUse returns the labels or types that are in use, or the properties that ever were.
func (db *DB) InUse(ctx context.Context, kind cypher.Kind) ([]string, error) {
	rows, err := db.Query(ctx, cypher.InUse(kind))
	return Strings(slices.Concat(rows...)), err
}

// PropertyUsers returns, for each wanted property that some node has, the labels of one such node.
//
// Neo4j lists a property for ever, also once no node has it, so the nodes have to be asked. One
// scan shows that all the properties are free, and none is needed if the database never had them.
func (db *DB) PropertyUsers(ctx context.Context, isWanted func(property string) bool) (map[string][]string, error) {
	everUsed, err := db.InUse(ctx, cypher.Property)
	if err != nil {
		return nil, err
	}
	suspects := slices.DeleteFunc(everUsed, func(property string) bool { return !isWanted(property) })

	labelsOf := map[string][]string{}
	for len(suspects) > 0 {
		rows, err := db.Query(ctx, cypher.UserOfAnyProperty(suspects))
		if err != nil {
			return nil, err
		}
		if len(rows) == 0 {
			break
		}
		labels, properties := Strings(rows[0][0]), Strings(rows[0][1])
		var others []string
		for _, property := range suspects {
			if slices.Contains(properties, property) {
				labelsOf[property] = labels
			} else {
				others = append(others, property)
			}
		}
		suspects = others
	}
	return labelsOf, nil
}

// nameCheck is some names of one kind that a setting gives.
type nameCheck struct {
	kind    cypher.Kind
	flag    string
	names   []string
	lenient bool // an unknown name is only a warning
}

func (c nameCheck) hasNames() bool {
	return slices.ContainsFunc(c.names, func(name string) bool { return name != "" })
}

// checkNames returns a usage error for a name that the database has never had, since a typo
// would otherwise look like an empty graph. Empty names are ignored, and flag is the setting
// that the message blames.
func (db *DB) checkNames(ctx context.Context, kind cypher.Kind, flag string, names ...string) error {
	check := nameCheck{kind: kind, flag: flag, names: names}
	if !check.hasNames() {
		return nil
	}
	inUse, err := db.InUse(ctx, kind)
	if err != nil {
		return err
	}
	_, err = db.checkNamesAmong(ctx, check, inUse)
	return err
}

// checkNamesAmong is checkNames for a caller that has read the names in use. It also returns a
// warning for each name that has only fallen out of use.
func (db *DB) checkNamesAmong(ctx context.Context, check nameCheck, inUse []string) ([]string, error) {
	kind, flag := check.kind, check.flag
	var warnings []string
	for _, name := range check.names {
		if name == "" || slices.Contains(inUse, name) {
			continue
		}
		formerlyUsed, err := db.wasFormerlyUsed(ctx, kind, name)
		if err != nil {
			return nil, err
		}
		hint := suggest.Hint(name, inUse)
		if !formerlyUsed {
			return nil, usage.Errorf("%s: the database has no %s %q; %s", flag, kind, name, hint)
		}
		warnings = append(warnings, fmt.Sprintf("%s: nothing has the %s %q at present; %s", flag, kind, name, hint))
	}
	return warnings, nil
}

// wasFormerlyUsed reports whether the database once had a name that InUse does not list.
func (db *DB) wasFormerlyUsed(ctx context.Context, kind cypher.Kind, name string) (bool, error) {
	if kind == cypher.Property {
		return false, nil // InUse lists former properties too.
	}
	_, summary, err := db.plan(ctx, cypher.Mention(kind, name))
	if err != nil {
		return false, err
	}
	return len(unknownNames(summary)) == 0, nil
}

// unknownName is a name in a query that the database has never had.
type unknownName struct {
	kind cypher.Kind
	name string
}

// unknownNameCodes gives the kind of name that each of the server's warnings is about, by the
// last part of the warning's code.
var unknownNameCodes = map[string]cypher.Kind{
	"UnknownLabelWarning":            cypher.Label,
	"UnknownRelationshipTypeWarning": cypher.Type,
	"UnknownPropertyKeyWarning":      cypher.Property,
}

// nameInWarning finds the name in either of the two wordings of those warnings.
var nameInWarning = regexp.MustCompile("(?s)the missing [a-z ]+ is: (.*)\\)$|`(.*)` does not exist")

// unknownNames returns the names that the server warned of, each once. If the wording of a
// warning is unfamiliar, its whole text stands in for the name.
func unknownNames(summary neo4j.ResultSummary) []unknownName {
	var all []unknownName
	for _, warning := range summary.Notifications() {
		code := warning.Code()
		kind, ok := unknownNameCodes[code[strings.LastIndex(code, ".")+1:]]
		if !ok {
			continue
		}
		unknown := unknownName{kind: kind, name: warning.Description()}
		if match := nameInWarning.FindStringSubmatch(warning.Description()); match != nil {
			unknown.name = cmp.Or(match[1], match[2])
		}
		if !slices.Contains(all, unknown) {
			all = append(all, unknown)
		}
	}
	return all
}
