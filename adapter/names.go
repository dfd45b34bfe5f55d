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

// Strings returns the text in a list value, or nil if it is no list.
func Strings(value any) []string {
	list, _ := value.([]any)
	var out []string
	for _, v := range list {
		if s, ok := v.(string); ok {
			out = append(out, s)
		}
	}
	return out
}

// InUse returns the labels or types that are in use, or the properties that ever were.
func (db *DB) InUse(ctx context.Context, kind cypher.Kind) ([]string, error) {
	rows, err := db.Query(ctx, cypher.InUse(kind))
	return Strings(slices.Concat(rows...)), err
}

// checkNames refuses a name that the database has never had, as a typo would
// otherwise look like an empty graph. One that has fallen out of use is a warning.
func (db *DB) checkNames(ctx context.Context, kind cypher.Kind, flag string, names ...string) (warnings []string, err error) {
	names = slices.DeleteFunc(slices.Clone(names), func(name string) bool { return name == "" })
	if len(names) == 0 {
		return nil, nil
	}
	known, err := db.InUse(ctx, kind)
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		if slices.Contains(known, name) {
			continue
		}
		if kind != cypher.Property {
			_, summary, err := db.plan(ctx, cypher.Mention(kind, name))
			if err != nil {
				return nil, err
			}
			if len(unknownNames(summary)) == 0 {
				warnings = append(warnings, fmt.Sprintf("%s: nothing has the %s %q at present; %s", flag, kind, name, suggest.Hint(name, known)))
				continue
			}
		}
		return nil, usage.Errorf("%s: the database has no %s %q; %s", flag, kind, name, suggest.Hint(name, known))
	}
	return warnings, nil
}

type unknownName struct {
	kind cypher.Kind
	name string
}

var missingName = regexp.MustCompile("(?s)the missing [a-z ]+ is: (.*)\\)$|`(.*)` does not exist")

// unknownNames returns the names that the server warned of.
func unknownNames(summary neo4j.ResultSummary) (unknown []unknownName) {
	kinds := map[string]cypher.Kind{"UnknownLabelWarning": cypher.Label, "UnknownRelationshipTypeWarning": cypher.Type, "UnknownPropertyKeyWarning": cypher.Property}
	for _, n := range summary.Notifications() {
		if kind, ok := kinds[n.Code()[strings.LastIndex(n.Code(), ".")+1:]]; ok {
			u := unknownName{kind, n.Description()}
			if match := missingName.FindStringSubmatch(n.Description()); match != nil {
				u.name = cmp.Or(match[1], match[2])
			}
			if !slices.Contains(unknown, u) {
				unknown = append(unknown, u)
			}
		}
	}
	return unknown
}

// uniqueKey returns a property that a constraint makes unique on each of the
// labels: "id" if it is one, or else the first by name. It may return none.
func (db *DB) uniqueKey(ctx context.Context, labels []string) (string, error) {
	if len(labels) == 0 {
		return "", nil
	}
	rows, err := db.Query(ctx, cypher.UniqueKeys())
	if forbidden(err) {
		return "", nil
	}
	unique := map[[2]string]bool{}
	var keys []string
	for _, row := range rows {
		pair := [2]string(Strings(row))
		unique[pair] = true
		keys = append(keys, pair[1])
	}
	slices.Sort(keys)
	for _, key := range append([]string{"id"}, keys...) {
		if cypher.CheckName(key) == nil && !slices.ContainsFunc(labels, func(label string) bool { return !unique[[2]string{label, key}] }) {
			return key, nil
		}
	}
	return "", err
}

// ownNodes returns the ids of the nodes that Venn made and that could have one
// of the labels, ascending.
func (db *DB) ownNodes(ctx context.Context, labels []string) ([]int64, error) {
	jobs, err := db.Query(ctx, cypher.Jobs())
	if err != nil {
		return nil, err
	}
	matters := func(own ...string) bool {
		return len(own) > 0 && (len(labels) == 0 || slices.ContainsFunc(own, func(l string) bool { return slices.Contains(labels, l) }))
	}
	var reads []cypher.Columns
	if matters(cypher.OwnLabels()...) {
		reads = append(reads, cypher.OwnNodes())
	}
	for _, row := range jobs {
		job, _ := row[0].(cypher.Params)
		name, _ := job["name"].(string)
		if own := Strings(job["communityLabels"]); matters(own...) {
			reads = append(reads, cypher.CommunityNodes(name, own))
		}
	}
	var all []int64
	for _, read := range reads {
		ids, err := db.IDs(ctx, read)
		if err != nil {
			return nil, err
		}
		all = append(all, ids...)
	}
	slices.Sort(all)
	return all, nil
}

func contains(ascending []int64, id int64) bool {
	_, found := slices.BinarySearch(ascending, id)
	return found
}
