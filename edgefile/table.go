package edgefile

import (
	"context"
	"fmt"
	"regexp"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/edgefile/internal/columns"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/usage"
)

// table is what the sources for edge lists and for Parquet share. It streams their rows, and numbers the nodes as they
// first appear.
type table struct {
	opt     Options
	names   *nameTable
	batch   rowBatch // the rows whose edges are still to be visited
	rows    int64    // so far
	edges   int64    // that have been visited
	errorAt func(row int, err error) error
	// generalOnly turns off the fast paths, so that tests can compare them with the general one.
	generalOnly bool

	labels [2]string // of the two sides
	// twoSided, if not empty, quotes what in the file says that its two columns are separate sets of names.
	twoSided string
	// otherBytes is the memory that the source holds besides the names.
	otherBytes int64

	weightPlace string // where the file has its weights, such as "column 3"

	halfRowAdvice string // ends the warning about rows that lack an end
	halfRows      int64  // the rows that lack an end
	firstHalfRow  int
}

// konectBipartite matches the first line of a two-sided file from KONECT.
var konectBipartite = regexp.MustCompile(`^\s*%\s*bip\b`)

// newTable returns the table for a layout. head is the start of the file's text, if it has any.
func newTable(l columns.Layout, head string, opt Options) table {
	t := table{opt: opt, labels: untitledSides, weightPlace: describeColumn(l.Header, l.Weight)}
	if konectBipartite.MatchString(head) {
		t.twoSided = `"% bip"`
	}
	if len(l.Header) > max(l.Source, l.Target) {
		t.labels = sideLabels(l.Header[l.Source], l.Header[l.Target])
		if spaces := columns.IDSpaces(l.Header[l.Source], l.Header[l.Target]); spaces[0] != spaces[1] {
			t.twoSided = fmt.Sprintf("the id spaces %.*q and %.*q", maxEcho, spaces[0], maxEcho, spaces[1])
			t.labels = sideLabels(spaces[0], spaces[1])
		}
	}
	t.names = newNameTable(opt.Bipartite || t.twoSided != "")
	return t
}

// settleWeights decides whether the weights are read, and says so. hasWeights says whether the file has any.
func (t *table) settleWeights(ctx context.Context, policy weightPolicy, hasWeights bool) error {
	rules := &t.opt.Rules
	switch {
	case policy == weightsIfPresent:
		rules.Weighted = rules.Weighted || (hasWeights && !t.opt.Unweighted)
	case t.opt.DefaultWeight != nil && !rules.Weighted:
		return usage.Errorf("--default-weight needs --weight or --weighted")
	case hasWeights && !rules.Weighted:
		progress.Log(ctx).Info(t.weightPlace + " is ignored; --weighted uses it as the weight")
	}
	if rules.Weighted {
		progress.Log(ctx).Info("the weight is " + t.weightPlace)
	}
	return nil
}

// describeColumn returns a column's number, and its title if it has one.
func describeColumn(header []string, column int) string {
	if column < 0 || column >= len(header) {
		return fmt.Sprintf("column %d", column+1)
	}
	return fmt.Sprintf("column %d (%.*q)", column+1, maxEcho, header[column])
}

// missingWeight returns the weight of an edge that has none.
func (t *table) missingWeight() (float64, error) {
	if t.opt.DefaultWeight == nil {
		return 0, fmt.Errorf("the weight in %s is missing; fill it in, or set --default-weight", t.weightPlace)
	}
	return *t.opt.DefaultWeight, nil
}

// parseWeight returns the weight in a field that is not missing.
func parseWeight(field string, decimalComma bool) (float64, error) {
	weight, err := cell.ParseWeight(field, decimalComma)
	if err == nil {
		err = graph.CheckWeight(weight)
	}
	if err != nil {
		return 0, fmt.Errorf("the weight %.*q %w; write a finite number of 0 or more, like 1234.5", maxEcho, field, err)
	}
	return weight, nil
}

// addHalfRow adds the one node of a row that lacks the other, as a query with OPTIONAL MATCH returns it.
func (t *table) addHalfRow(source, target string, row int) {
	if t.halfRows == 0 {
		t.firstHalfRow = row
	}
	t.halfRows++
	t.batch.add(source, target, 0, row)
}

// readRows visits the edges of all the rows that parseRow adds to the batch, one with each call, until it has no more.
func (t *table) readRows(ctx context.Context, visit edgeVisitor, parseRow func() (more bool, err error)) error {
	phase := progress.Start(ctx, "reading the file", 0)
	defer phase.End()

	visitor := batchVisitor{table: t, visit: visit}
	more, rowErr := parseRow()
	for ; more && rowErr == nil; more, rowErr = parseRow() {
		t.rows++
		if t.rows%checkEvery == 0 {
			phase.Add(checkEvery)
			t.batch.admitAt = t.rows
		}
		if t.batch.admitAt > 0 || len(t.batch.names.text) > maxBatchBytes || t.generalOnly {
			if err := visitor.start(ctx, &t.batch); err != nil {
				return err
			}
		}
	}

	// An error in an earlier row comes first.
	if err := visitor.flush(ctx); err != nil {
		return err
	}
	return rowErr
}

// admit checks that the read has not been cancelled, and that the graph so far is not too large.
func (t *table) admit(ctx context.Context, rows int64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if t.opt.Admit == nil {
		return nil
	}
	return t.opt.Admit(int64(t.names.count()), rows, t.opt.Rules.Weighted)
}

// admitText checks the memory that long names take, beyond what Options.Admit allows for each node.
func (t *table) admitText() error {
	const (
		shortName = 32
		copies    = 4 // a list that grows leaves its old memory behind, and the keys are a copy
	)
	bytes := t.otherBytes + copies*max(0, int64(len(t.names.names.text)-shortName*t.names.count()))
	if t.opt.AdmitText == nil || bytes == 0 {
		return nil
	}
	return t.opt.AdmitText(bytes)
}

// finish follows the last row.
func (t *table) finish(ctx context.Context) error {
	if t.halfRows > 0 {
		warning := fmt.Errorf("an end is null or empty, so the row adds its other node and no edge "+
			"(rows like this: %d)%s", t.halfRows, t.halfRowAdvice)
		t.opt.warn(ctx, t.errorAt(t.firstHalfRow, warning).Error())
	}

	// If no name is on both sides, one set of names gives the same graph, and its nodes need no labels.
	if t.twoSided != "" && !t.opt.Bipartite && t.names.hasNameOnBothSides() {
		t.opt.Bipartite = true
		progress.Log(ctx).Info("the file has " + t.twoSided + ", so it is read as with --bipartite")
	}
	return t.admit(ctx, t.rows)
}

func (t *table) rules() graph.Rules {
	return t.opt.Rules
}

func (t *table) keys() []graph.Key {
	return t.names.takeKeys()
}

func (t *table) sides() *sides {
	if !t.opt.Bipartite {
		return nil
	}
	return &sides{labels: t.labels, of: t.names.sides, declaredBy: t.twoSided}
}
