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

// userQuery is a user's query that has passed inspection.
type userQuery struct {
	source       Source   // its Weight is set if the query has a weight column
	columns      []int    // the positions of the source, the target and any weight in a row
	returnsVia   bool     // its target is the column via
	canWrap      bool     // it can run as a subquery of a bulk read, which is much faster
	unknownNames []string // a message for each name in it that the database has never had
	warnings     []string
}

func (q userQuery) wrapped() cypher.Columns {
	if q.returnsVia {
		return cypher.UserViaQuery(q.source.Query, q.source.Params, q.source.Weight)
	}
	return cypher.UserQuery(q.source.Query, q.source.Params, q.source.Weight)
}

// hasVia reports whether some of the nodes that the query returns are via nodes.
func (q userQuery) hasVia() bool { return q.returnsVia || len(q.source.Via) > 0 }

// checkVia returns an error if the source's settings do not suit a query with or without via nodes.
func (q userQuery) checkVia() error {
	switch {
	case q.source.NeedsVia && !q.hasVia():
		return usage.Errorf("--similarity and --top-k compare nodes by the neighbours that they share; " +
			"have --query return those as via, in place of target")
	case q.source.Rules.Directed && q.hasVia():
		return usage.Errorf("--directed does not go with a --query that returns via, " +
			"since sharing a neighbour has no direction; leave it out")
	}
	return nil
}

const untypedExpansionWarning = "--query follows relationships of any type, which includes the ones that " +
	"Venn writes, so a later run can cluster this one's output; name the types, as in -[:KNOWS]-"

// inspect has the server plan a user's query without running it. It refuses a query that is
// invalid, could write, has the wrong columns or lacks a parameter.
func (db *DB) inspect(ctx context.Context, s Source) (userQuery, error) {
	columns, summary, err := db.planUserQuery(ctx, s)
	if err != nil {
		return userQuery{}, err
	}
	if hasSideEffects(summary) {
		return userQuery{}, usage.Errorf("--query is not read-only, so it was not run; " +
			"take out the clauses and procedures that write")
	}

	q := userQuery{source: s, returnsVia: slices.Contains(columns, "via") && !slices.Contains(columns, "target")}
	if s.Weight == "" && slices.Contains(columns, "weight") {
		q.source.Weight = "weight"
	}
	q.columns, err = findColumns(columns, q.source.Weight)
	if err != nil {
		return userQuery{}, err
	}
	if err := cmp.Or(q.checkVia(), checkParameters(summary)); err != nil {
		return userQuery{}, err
	}

	q.unknownNames, err = db.describeUnknownNames(ctx, summary)
	if err != nil {
		return userQuery{}, err
	}
	if anyOperator(summary.Plan(), expandsUntyped) {
		q.warnings = append(q.warnings, untypedExpansionWarning)
	}

	// The server refuses to wrap a query that has a version prefix or a column with no alias, or that
	// uses another database.
	_, _, err = db.plan(ctx, cypher.Explain(q.wrapped().Blocks()))
	if err != nil && !isFromServer(err) {
		return userQuery{}, err
	}
	q.canWrap = err == nil
	return q, nil
}

// planUserQuery is like plan, but reports invalid Cypher as a usage error.
func (db *DB) planUserQuery(ctx context.Context, s Source) ([]string, neo4j.ResultSummary, error) {
	// The line break keeps EXPLAIN out of the line that the server quotes in a syntax error.
	explain := cypher.Explain(cypher.Statement{Text: "\n" + s.Query, Params: s.Params})
	columns, summary, err := db.plan(ctx, explain)
	if server := serverError(err); strings.HasPrefix(server.Code, "Neo.ClientError.Statement.") {
		return nil, nil, usage.Errorf("--query is not valid Cypher; correct it: %s", correctPositions(server.Msg))
	}
	return columns, summary, err
}

var errorPosition = regexp.MustCompile(`\(line (\d+), column (\d+) \(offset: \d+\)\)`)

// correctPositions makes the line numbers in a server's message count from the start of the
// user's query, which is on the line after EXPLAIN. It drops the byte offsets.
func correctPositions(message string) string {
	return errorPosition.ReplaceAllStringFunc(message, func(position string) string {
		var line, column int
		_, _ = fmt.Sscanf(position, "(line %d, column %d", &line, &column) // The pattern has matched.
		return fmt.Sprintf("(line %d, column %d)", max(line-1, 1), column)
	})
}

// hasSideEffects reports whether a planned query could change anything. It looks for TERMINATE
// TRANSACTIONS separately, because that writes no data.
func hasSideEffects(summary neo4j.ResultSummary) bool {
	terminates := func(p neo4j.Plan) bool { return strings.HasPrefix(p.Operator(), "Terminate") }
	return summary.StatementType() != neo4j.StatementTypeReadOnly || anyOperator(summary.Plan(), terminates)
}

// findColumns returns the positions of the source, the target and, unless its name is empty, the
// weight among the columns of a query.
func findColumns(columns []string, weightName string) ([]int, error) {
	source := slices.Index(columns, "source")
	target := slices.Index(columns, "target")
	if target < 0 {
		target = slices.Index(columns, "via")
	}
	if source < 0 || target < 0 {
		return nil, usage.Errorf("--query must return the columns source and target, but returns %q; "+
			"end it like RETURN a AS source, b AS target, or with b AS via if b only connects the sources", columns)
	}
	if weightName == "" {
		return []int{source, target}, nil
	}

	weight := slices.Index(columns, weightName)
	if weight < 0 {
		return nil, usage.Errorf("--query returns no weight column %q; return one, or name it with --weight: %s",
			weightName, suggest.Hint(weightName, columns))
	}
	return []int{source, target, weight}, nil
}

// checkParameters returns an error if a planned query uses a parameter that it was not given.
// When it only plans the query, the server merely warns of that.
func checkParameters(summary neo4j.ResultSummary) error {
	for _, warning := range summary.Notifications() {
		code := warning.Code()
		if strings.HasSuffix(code, "ParameterNotProvided") || strings.HasSuffix(code, "ParameterMissing") {
			return usage.Errorf("--query lacks a parameter; give it with --query-param NAME=VALUE: %s",
				warning.Description())
		}
	}
	return nil
}

// describeUnknownNames returns a message, with a suggestion, for each name in a planned query that
// the database has never had.
func (db *DB) describeUnknownNames(ctx context.Context, summary neo4j.ResultSummary) ([]string, error) {
	var messages []string
	for _, unknown := range unknownNames(summary) {
		inUse, err := db.InUse(ctx, unknown.kind)
		if err != nil {
			return nil, err
		}
		messages = append(messages, fmt.Sprintf("--query: the database has no %s %q; %s",
			unknown.kind, unknown.name, suggest.Hint(unknown.name, inUse)))
	}
	return messages, nil
}

// anyOperator reports whether any operator in the tree of a query plan satisfies matches.
func anyOperator(plan neo4j.Plan, matches func(neo4j.Plan) bool) bool {
	if plan == nil {
		return false
	}
	if matches(plan) {
		return true
	}
	return slices.ContainsFunc(plan.Children(), func(child neo4j.Plan) bool { return anyOperator(child, matches) })
}

// untypedPattern matches a relationship with no type between two nodes, as in (a)--(b) or (a)-[r]->(b).
var untypedPattern = regexp.MustCompile(`\)<?-(\[[^:\]]*\])?->?\(`)

// expandsUntyped reports whether an operator follows relationships of any type.
func expandsUntyped(p neo4j.Plan) bool {
	operator := p.Operator()
	if strings.Contains(operator, "AllRelationshipsScan") {
		return true
	}
	traverses := strings.Contains(operator, "Expand") || strings.Contains(operator, "Shortest")
	details, _ := p.Arguments()["Details"].(string)
	return traverses && untypedPattern.MatchString(details)
}
