// Package columns decides how a table holds a graph: whether its first row is a header, and which columns are the
// source, the target and the weight. It decides from evidence. Where that is not clear, it returns a [Doubt].
//
// [Decide] asks these questions in turn, each of which has a file:
//
//  1. Is the table an edge list at all, or a matrix or an adjacency list? (shape.go)
//  2. Is the first row a header? (header.go) Only the whole file can settle some cases. (firstrow.go)
//  3. Did the user choose the columns? (chosen.go)
//  4. If not, do two titles make a pair? (bytitles.go, with pairs.go and titles.go)
//  5. If not, do the values speak against the first two columns? (byvalues.go)
//  6. Which column is the weight? (weight.go)
//
// evidence.go has the measurements on which the answers rest. The thresholds are judgements, adjusted on generated
// files like those of the tests. They lean towards the plain reading, with no header and the ends first, since a star,
// a matching, a tree and a two-sided list are all real graphs.
package columns

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// None is the position of a column that a table does not have. Positions count from 0.
const None = -1

// Table is the start of a file.
type Table struct {
	Rows     [][]string // the first of them may be a header
	Titled   bool       // the first row is known to be a header
	Complete bool       // the file has no other rows
}

// Choice is what the user said about a table.
type Choice struct {
	Source, Target, Weight string // a title, a number from 1, or empty
	NoHeader               bool
	Title                  string // if not empty, it may be the title of the source or the target
	Weighted               bool
}

// HasEnds reports whether the user chose the column of an end.
func (c Choice) HasEnds() bool {
	return c.Source != "" || c.Target != ""
}

// Overrules reports whether the user has said enough that no doubt may stop the read.
func (c Choice) Overrules() bool {
	return c.NoHeader || c.HasEnds()
}

// Layout is how a table holds a graph.
type Layout struct {
	Header         []string // nil if the first row is none
	Source, Target int
	Weight         int // None if there is none
	// Width, if not 0, is the most fields in a row. The choice of columns rests on that.
	Width int
	// FirstRow, if not nil, is a first row that may be no edge. It must be held back until the rest has been read.
	FirstRow *FirstRow
	// Warning, if not nil, is a doubt that does not stop the read. It is slight, or the user's choice has set it aside.
	Warning *Doubt
}

// ends are the columns of a source and a target.
type ends struct{ source, target int }

// firstTwo is the plain reading of a table.
var firstTwo = ends{source: 0, target: 1}

// Decide returns the layout of a table. Its error is a *Doubt, or else is about a column that the user chose.
func Decide(t Table, c Choice) (Layout, error) {
	l := Layout{Source: firstTwo.source, Target: firstTwo.target, Weight: None}

	var doubt *Doubt
	if !c.HasEnds() && !t.Titled {
		doubt = checkShape(t)
	}

	rows := t.Rows
	if len(rows) > 0 && !c.NoHeader && (t.Titled || IsHeader(rows, c)) {
		l.Header, rows = rows[0], rows[1:]
		if hasRowNames(l.Header, rows) {
			l.Header = append([]string{""}, l.Header...)
		}
	}
	e := newEvidence(rows)

	found := firstTwo
	var err error
	switch {
	case c.HasEnds():
		found, err = chosenEnds(t, l.Header, c)
	case doubt != nil:
	case l.Header != nil:
		found, doubt = endsByTitles(l.Header, e)
	default:
		found, doubt = endsByValues(e)
		if found != firstTwo {
			l.Width = e.width
		}
	}
	if err != nil {
		return l, err
	}
	if doubt == nil && !c.HasEnds() {
		doubt = checkLists(e, found)
	}

	if doubt != nil {
		doubt.show(rows, found)
		if !c.Overrules() {
			return l, doubt
		}
		l.Warning = doubt
	}
	l.Source, l.Target = found.source, found.target
	if l.Header == nil && !c.NoHeader {
		l.FirstRow = holdFirstRow(t, found, c)
		l.Warning = cmp.Or(l.Warning, checkTitlesAsEdge(rows))
	}
	l.Weight, err = findWeight(l.Header, e, found, c)
	return l, err
}

// Doubt says why a table may not be what it seems, and how the user can settle that.
type Doubt struct {
	Reason  string
	Advice  string
	preview []string
}

const (
	previewRows = 3
	// maxEcho is the most characters of one value that a message repeats.
	maxEcho = 60
)

// show adds how the first rows would be read.
func (d *Doubt) show(rows [][]string, by ends) {
	for _, row := range rows[:min(len(rows), previewRows)] {
		edge := fmt.Sprintf("%.*q -> %.*q", maxEcho, cell.At(row, by.source), maxEcho, cell.At(row, by.target))
		d.preview = append(d.preview, edge)
	}
}

func (d *Doubt) Error() string {
	if len(d.preview) == 0 {
		return d.Reason + "; " + d.Advice
	}
	return fmt.Sprintf("%s. The first rows read as %s. %s%s",
		d.Reason, strings.Join(d.preview, ", "), strings.ToUpper(d.Advice[:1]), d.Advice[1:])
}

// flags returns the flags that choose these columns.
func (by ends) flags() string {
	return fmt.Sprintf("--source-column %d --target-column %d", by.source+1, by.target+1)
}
