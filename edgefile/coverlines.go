package edgefile

import (
	"context"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/internal/progress"
)

// bareLines holds a file of communities that has no header. Only all of its lines show which form it has, so it keeps
// them, with a number in place of each value.
type bareLines struct {
	numberOf map[string]uint32
	values   []string // by number
	isNode   []bool   // by number
	rows     []bareRow

	// mayHoldMemberships says that the lines were read as communities, but look a little like nodes with theirs.
	mayHoldMemberships bool
}

type bareRow struct {
	values []uint32
	line   int
}

func (b *bareLines) add(fields []string, line int, c *collected) error {
	const bytesPerRow, bytesPerValue = 80, 5
	if b.numberOf == nil {
		b.numberOf = map[string]uint32{}
	}

	row := bareRow{values: make([]uint32, len(fields)), line: line}
	for i, field := range fields {
		number, known := b.numberOf[field]
		if !known {
			field, number = strings.Clone(field), uint32(len(b.values))
			b.numberOf[field] = number
			b.values, b.isNode = append(b.values, field), append(b.isNode, c.isNode(field))
			if err := c.hold(bytesPerName + bytesPerField + len(field)); err != nil {
				return err
			}
		}
		row.values[i] = number
	}
	b.rows = append(b.rows, row)
	return c.hold(bytesPerRow + bytesPerValue*len(fields))
}

// addBareLines decides which form the lines have, and adds their memberships.
func (r *coverReader) addBareLines(ctx context.Context) error {
	b := &r.bare
	b.numberOf = nil
	if labels, found := b.labelVector(len(r.keys)); found {
		progress.Log(ctx).Info("the file of communities has the community of each node in turn")
		return r.addLabelVector(labels)
	}

	// The first line may be a header of unknown titles.
	rows := b.rows
	if len(rows) > 0 && !slices.ContainsFunc(rows[0].values, func(value uint32) bool { return b.isNode[value] }) {
		rows = rows[1:]
	}
	for nodeColumn := range endColumns {
		isClear, isPossible := b.judgeMemberships(rows, nodeColumn, len(r.keys))
		if isClear {
			b.mayHoldMemberships = false
			progress.Log(ctx).Info("the file of communities has a node and its communities on each line")
			return r.eachBareRow(ctx, rows, func(row bareRow) error { return r.addNodeRow(row, nodeColumn) })
		}
		b.mayHoldMemberships = b.mayHoldMemberships || (isPossible && nodeColumn == 0)
	}
	return r.eachBareRow(ctx, b.rows, r.addCommunityRow)
}

func (r *coverReader) eachBareRow(ctx context.Context, rows []bareRow, add func(bareRow) error) error {
	for _, row := range rows {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := add(row); err != nil {
			return r.file.Errorf(row.line, "%w", err)
		}
	}
	return nil
}

func (r *coverReader) addCommunityRow(row bareRow) error {
	for _, value := range row.values {
		if err := r.add(r.bare.values[value], int64(row.line), 1); err != nil {
			return err
		}
	}
	return r.hold(bytesPerCommunity)
}

// addNodeRow adds a row whose other values are the communities of the node in one column.
func (r *coverReader) addNodeRow(row bareRow, nodeColumn int) error {
	var labels []string
	for column, value := range row.values {
		if column != nodeColumn {
			labels = append(labels, r.bare.values[value])
		}
	}

	name := r.bare.values[row.values[nodeColumn]]
	join := func(_ int, community int64) error { return r.add(name, community, 1) }
	for _, field := range joinLists(labels, 1) {
		if err := r.eachCommunity(r.communitiesIn(field, ""), join); err != nil {
			return err
		}
	}
	return nil
}

// judgeMemberships weighs whether each row is a node, in one column, and its communities. The labels of communities may
// be numbers that name nodes too. But they are few, and a list of communities would hardly begin a line with every
// node, or name a node twice in one.
func (b *bareLines) judgeMemberships(rows []bareRow, nodeColumn, nodeCount int) (isClear, isPossible bool) {
	const minRows = 3
	isSubject, isLabel := make([]bool, len(b.values)), make([]bool, len(b.values))
	arePairs, areDistinct, hasLoneNode, repeatsItself := true, true, false, false
	for _, row := range rows {
		arePairs = arePairs && len(row.values) == endColumns
		if nodeColumn > 0 && !arePairs {
			return false, false
		}
		subject := row.values[nodeColumn]
		areDistinct = areDistinct && !isSubject[subject]
		hasLoneNode = hasLoneNode || len(row.values) == 1
		isSubject[subject] = true
		for column, value := range row.values {
			isLabel[value] = isLabel[value] || column != nodeColumn
			repeatsItself = repeatsItself || (column != nodeColumn && value == subject)
		}
	}
	if len(rows) < minRows || (!arePairs && !areDistinct) {
		return false, false
	}

	var nodes, labels, labelsThatAreNodes, unlistedNodes int
	for value, isNode := range b.isNode {
		nodes += oneIf(isNode && isSubject[value])
		labels += oneIf(isLabel[value])
		labelsThatAreNodes += oneIf(isLabel[value] && isNode)
		unlistedNodes += oneIf(isLabel[value] && isNode && !isSubject[value])
	}
	hasFewLabels := labels > 0 && 2*labels <= len(rows)
	hasMostNodes := 10*nodes >= 9*nodeCount && unlistedNodes == 0

	switch {
	case nodes == 0 || labels == 0:
		return false, false
	case labelsThatAreNodes == 0:
		return hasFewLabels || hasMostNodes, false
	case hasLoneNode:
		return hasFewLabels && repeatsItself, false
	}
	isClear = (hasFewLabels && (hasMostNodes || repeatsItself)) || (hasMostNodes && repeatsItself)
	const minRowsOfAnyWidth = 8
	return isClear, hasMostNodes || (hasFewLabels && (arePairs || len(rows) >= minRowsOfAnyWidth))
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// labelVector returns the values of a file that gives the community of each node in turn, one a line or all on one. As
// communities of one member each, they would repeat.
func (b *bareLines) labelVector(nodeCount int) (labels []uint32, found bool) {
	rows := b.rows
	if len(rows) == 0 {
		return nil, false
	}
	first := b.values[rows[0].values[0]]
	isPajek := strings.HasPrefix(strings.ToLower(first), "*vertices") && !b.isNode[rows[0].values[0]]
	hasTitle := len(rows) == nodeCount+1 && !cell.IsNumber(first) && cell.IsNumber(b.values[len(b.values)-1])
	if isPajek || hasTitle {
		rows = rows[1:]
	}

	for _, row := range rows {
		if len(row.values) > 1 && len(rows) > 1 {
			return nil, false
		}
		labels = append(labels, row.values...)
	}
	distinct := len(slices.Compact(slices.Sorted(slices.Values(labels))))
	const minRepeats = 2
	repeats := len(labels) - distinct
	if len(labels) == nodeCount {
		return labels, isPajek || repeats >= minRepeats
	}
	return labels, isPajek || (len(rows) > 1 && repeats >= max(distinct, minRepeats))
}

// addLabelVector puts each node in the community at its position. The nodes have positions only if their keys count.
func (r *coverReader) addLabelVector(labels []uint32) error {
	if len(labels) != len(r.keys) || !r.keysCount() {
		return r.file.Errorf(1, "this looks like one community label for each node, in order, but it has %d labels, "+
			"and the graph's %d nodes are not numbered like that; write each node beside its label, "+
			"under the header node,community", len(labels), len(r.keys))
	}

	for u, value := range labels {
		join := func(_ int, community int64) error { return r.addNode(uint32(u), community, 1) }
		if err := r.eachCommunity(r.communitiesIn(r.bare.values[value], ""), join); err != nil {
			return err
		}
	}
	return nil
}

// keysCount reports whether the keys are the integers from 0 or 1 on, in order.
func (c *collected) keysCount() bool {
	var first int64
	for u, key := range c.keys {
		number, isInteger := key.Integer()
		if u == 0 {
			first = number
		}
		if !isInteger || number != first+int64(u) {
			return false
		}
	}
	return first == 0 || first == 1
}
