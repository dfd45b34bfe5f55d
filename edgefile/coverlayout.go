package edgefile

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/edgefile/internal/columns"
)

// The titles that are recognized in a file of communities, in order of preference.
var (
	nodeTitles          = []string{"node", "nodeid", "id", "name"}
	communityTitles     = []string{"community", "communityid", "cluster", "group", "modularityclass", "module"}
	communityListTitles = []string{"communityids", "communities", "clusters", "groups"}
)

// infomapHeader matches the header of Infomap's .clu, which is a comment.
var infomapHeader = regexp.MustCompile(`(?m)^# (node(?:_id)? module flow)\r?$`)

// coverLayout is how a file of communities is arranged.
type coverLayout struct {
	separator  byte
	hasHeader  bool
	headerLine int               // the last line that holds no memberships, or 0
	columns    membershipColumns // of the header
	hasLabels  bool              // the column "label" holds labels of nodes; in Gephi's files it holds captions
	marksInUse []string          // the marks for a missing value that name a community in this file
}

// membershipColumns has the positions of a header's columns, each of which may be columns.None.
type membershipColumns struct {
	node, community, coefficient, label, level int
	count                                      int  // of all its columns
	hasLists                                   bool // the titles say that communities and coefficients are lists
}

// findMembershipColumns prefers a list of communities to a single one, unless partition is set.
func findMembershipColumns(header []string, partition bool) membershipColumns {
	found := membershipColumns{
		node:        columns.FindProperty(header, nodeTitles...),
		community:   columns.FindProperty(header, communityTitles...),
		coefficient: columns.FindProperty(header, "coefficient"),
		label:       columns.Find(header, "label"),
		level:       columns.FindProperty(header, "level"),
		count:       len(header),
	}

	list := columns.FindProperty(header, communityListTitles...)
	isOwnPair := found.community == columns.FindProperty(header, "communityid") &&
		list == columns.FindProperty(header, "communityids") && found.coefficient == columns.None
	if list != columns.None && (found.community == columns.None || (isOwnPair && !partition)) {
		found.community, found.hasLists = list, true
		found.coefficient = columns.FindProperty(header, "communitycoefficients", "coefficients")
	}
	return found
}

// detectCoverLayout finds the separator and any header, from the first rows and the start of the text.
func detectCoverLayout(rows []line, head string, c *collected) coverLayout {
	const maxSampledBytes = 1 << 16 // of a row, which may name every node
	rows = slices.Clone(rows)
	for i, row := range rows {
		rows[i].text = row.text[:min(len(row.text), maxSampledBytes)]
	}

	if match := infomapHeader.FindStringSubmatch(head); match != nil {
		if l, found := layoutUnder(line{text: match[1]}, rows, spaces, c); found {
			return l
		}
	}
	for i, row := range rows[:min(len(rows), maxTitleLines+1)] {
		for _, separator := range separators {
			if l, found := layoutUnder(row, rows[i+1:], separator, c); found {
				return l
			}
		}
	}
	return coverLayout{separator: separatorOfNames(rows[:min(len(rows), sampleLines)], c)}
}

// layoutUnder returns the layout if a row is a header, with a column of communities and one of nodes. If all its fields
// happen to be the names of nodes, it is a community instead, unless it is the header that WriteCSV writes.
func layoutUnder(row line, below []line, separator byte, c *collected) (l coverLayout, found bool) {
	header := fieldsOf(row.text, separator)
	l = coverLayout{separator: separator, hasHeader: true, headerLine: row.number}
	l.columns = findMembershipColumns(header, c.opt.Partition)
	isOwn := isOwnHeader(header)
	if l.columns.community == columns.None || (!isOwn && cell.All(header, c.isNode)) {
		return l, false
	}

	rows := make([][]string, len(below))
	for i, row := range below {
		rows[i] = joinLists(fieldsOf(row.text, separator), len(header))
	}
	l.marksInUse = cell.MarksInUse(valuesOf(rows, l.columns.community))
	l.hasLabels = isOwn || slices.ContainsFunc(valuesOf(rows, l.columns.label), c.isLabel)
	if !isOwn {
		l.columns.node = chooseNodeColumn(header, rows, l.columns, c)
	}
	return l, l.columns.node != columns.None
}

// isLabel reports whether a field is the label of some nodes.
func (c *collected) isLabel(field string) bool {
	label := unescapeFormula(field)
	return c.nodes.hasLabel(label) || c.skipped.hasLabel(label)
}

// chooseNodeColumn returns the column that names the most nodes. An export may have both Neo4j's own ids and the keys.
// A column with another title than nodeTitles counts only if none of those names a node.
func chooseNodeColumn(header []string, rows [][]string, found membershipColumns, c *collected) int {
	best, most := found.node, 0
	consider := func(column int) {
		named := map[string]bool{}
		for _, value := range valuesOf(rows, column) {
			if c.isNode(unescapeFormula(value)) {
				named[value] = true
			}
		}
		if len(named) > most {
			best, most = column, len(named)
		}
	}

	for _, title := range nodeTitles {
		consider(columns.FindProperty(header, title))
	}
	// A line of members could begin with a word like "group" too.
	if most > 0 || (found.node == columns.None && slices.ContainsFunc(header, c.isNode)) {
		return best
	}

	// Small numbers of any meaning can be the keys of a few nodes, so this asks for more.
	const maxColumns = 100
	most = min(len(rows), len(c.keys)) / 2
	for column := range min(len(header), maxColumns) {
		if !slices.Contains([]int{found.community, found.coefficient, found.level}, column) {
			consider(column)
		}
	}
	return best
}

// isOwnHeader reports whether a header is one that WriteCSV writes.
func isOwnHeader(fields []string) bool {
	const fixedColumns = 3
	if len(fields) < fixedColumns || fields[0] != "node" || fields[2] != "coefficient" {
		return false
	}
	optional := []string{"label", "caption", "level", "parent"}
	return cell.All(fields[fixedColumns:], func(title string) bool { return slices.Contains(optional, title) })
}

// separatorOfNames returns the first separator that splits the sample into nothing but names of nodes, or else the one
// that yields the most such names.
func separatorOfNames(sample []line, c *collected) byte {
	knownNames := map[byte]int{} // by separator
	for _, separator := range separators {
		allKnown := true
		for _, row := range sample {
			fields, err := splitFields(nil, row.text, separator)
			if err != nil {
				allKnown = false
			}
			for _, name := range fields {
				if c.isNode(name) {
					knownNames[separator]++
				} else {
					allKnown = false
				}
			}
		}
		if allKnown {
			return separator
		}
	}
	return slices.MaxFunc(separators, func(a, b byte) int { return cmp.Compare(knownNames[a], knownNames[b]) })
}

// joinLists puts together a list such as [0, 1] that had no quotes around it, if a row is wider than its header.
func joinLists(fields []string, width int) []string {
	if len(fields) <= width {
		return fields
	}
	joined := fields[:0]
	for i := 0; i < len(fields); i++ {
		start := i
		if strings.HasPrefix(fields[i], "[") {
			length := slices.IndexFunc(fields[i:], func(field string) bool { return strings.HasSuffix(field, "]") })
			if length < 0 {
				return append(joined, fields[i:]...)
			}
			i += length
		}
		joined = append(joined, strings.Join(fields[start:i+1], ","))
	}
	return joined
}
