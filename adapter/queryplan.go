package adapter

import (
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

// userQuery is a query that has passed inspection.
type userQuery struct {
	Source
	columns  []int // of the source, the target and any weight
	wraps    bool  // it can run inside a statement that sends columns
	unknown  []string
	warnings []string
}

var untypedPattern = regexp.MustCompile(`\)<?-(\[[^:\]]*\])?->?\(`)

// inspect plans a user's query, and refuses one that could write or has the wrong columns.
func (db *DB) inspect(ctx context.Context, s Source) (q userQuery, err error) {
	// The line break keeps the server's excerpt of a faulty line to the user's own text.
	columns, summary, err := db.plan(ctx, cypher.Explain(cypher.Statement{Text: "\n" + s.Query, Params: s.Params}))
	if server := serverError(err); strings.HasPrefix(server.Code, "Neo.ClientError.Statement.") {
		return q, usage.Errorf("--query is not valid Cypher; correct it: %s", ownPositions(server.Msg))
	}
	if err != nil {
		return q, err
	}
	operators := flatten(summary.Plan())
	terminates := slices.ContainsFunc(operators, func(p neo4j.Plan) bool { return strings.HasPrefix(p.Operator(), "Terminate") })
	if summary.StatementType() != neo4j.StatementTypeReadOnly || terminates {
		return q, usage.Errorf("--query is not read-only, so it was not run; take out the clauses and procedures that write")
	}
	if s.Weight == "" && slices.Contains(columns, "weight") {
		s.Weight = "weight"
	}
	q.Source = s
	for i, name := range []string{"source", "target", s.Weight} {
		switch at := slices.Index(columns, name); {
		case at >= 0:
			q.columns = append(q.columns, at)
		case i < 2:
			return q, usage.Errorf("--query must return the columns source and target, but returns %q; end it like RETURN a AS source, b AS target", columns)
		case name != "":
			return q, usage.Errorf("--query returns no weight column %q; return one, or name it with --weight: %s", name, suggest.Hint(name, columns))
		}
	}
	for _, n := range summary.Notifications() {
		if strings.HasSuffix(n.Code(), "ParameterNotProvided") || strings.HasSuffix(n.Code(), "ParameterMissing") {
			return q, usage.Errorf("--query lacks a parameter; give it with --query-param NAME=VALUE: %s", n.Description())
		}
	}
	for _, u := range unknownNames(summary) {
		known, err := db.InUse(ctx, u.kind)
		if err != nil {
			return q, err
		}
		q.unknown = append(q.unknown, fmt.Sprintf("--query: the database has no %s %q; %s", u.kind, u.name, suggest.Hint(u.name, known)))
	}
	if slices.ContainsFunc(operators, expandsUntyped) {
		q.warnings = append(q.warnings, "--query follows relationships of any type, which includes the ones that Venn writes, so a later run can cluster this one's output; name the types, as in -[:KNOWS]-")
	}
	// A version prefix or a column with no alias cannot be wrapped.
	_, _, err = db.plan(ctx, cypher.Explain(cypher.UserQuery(s.Query, s.Params, s.Weight).Blocks()))
	if q.wraps = err == nil; serverError(err).Code != "" {
		err = nil
	}
	return q, err
}

var position = regexp.MustCompile(`\(line (\d+), column (\d+) \(offset: \d+\)\)`)

// ownPositions counts lines from the start of the user's text.
func ownPositions(message string) string {
	return position.ReplaceAllStringFunc(message, func(at string) string {
		var line, column int
		_, _ = fmt.Sscanf(at, "(line %d, column %d", &line, &column) // the pattern has matched
		return fmt.Sprintf("(line %d, column %d)", max(line-1, 1), column)
	})
}

func flatten(p neo4j.Plan) []neo4j.Plan {
	if p == nil {
		return nil
	}
	all := []neo4j.Plan{p}
	for _, child := range p.Children() {
		all = append(all, flatten(child)...)
	}
	return all
}

func expandsUntyped(p neo4j.Plan) bool {
	details, _ := p.Arguments()["Details"].(string)
	return strings.Contains(p.Operator(), "AllRelationshipsScan") ||
		((strings.Contains(p.Operator(), "Expand") || strings.Contains(p.Operator(), "Shortest")) && untypedPattern.MatchString(details))
}
