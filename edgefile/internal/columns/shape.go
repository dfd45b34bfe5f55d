package columns

import (
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// checkShape returns a doubt if a table that has no known header looks like another way to write a graph.
func checkShape(t Table) *Doubt {
	var reason string
	switch {
	case len(t.Rows) < minRows:
		return nil
	case isLabelledMatrix(t), isMatrix(t), isSparseMatrix(t.Rows):
		reason = "this looks like an adjacency matrix, and not like an edge list"
	case hasRowNames(t.Rows[0], t.Rows[1:]):
		return nil
	case isMETIS(t):
		reason = "this looks like a METIS file, an adjacency list whose rows differ in length"
	case isAdjacencyList(t.Rows):
		reason = "this looks like an adjacency list, whose rows differ in length and hold all the neighbours of a node"
	default:
		return nil
	}
	return &Doubt{Reason: reason, Advice: oneEdgeALine + firstTwo.flags()}
}

const oneEdgeALine = "export it with one edge a line, or if it has that already, pass "

// isLabelledMatrix reports whether the first row and the first column have the same names, with numbers between them.
func isLabelledMatrix(t Table) bool {
	titles, below := t.Rows[0], t.Rows[1:]
	startsWith := func(names []string) bool {
		for i, row := range below[:min(len(below), len(names))] {
			if row[0] != names[i] {
				return false
			}
		}
		return len(names) == len(below) || (!t.Complete && len(names) > len(below))
	}
	hasNumbers := func(row []string) bool { return cell.All(row[1:], isCell) }

	// The corner may be left out. In a table of three columns, only an empty one is evidence.
	hasEmptyCorner := titles[0] == ""
	if len(titles) <= 3 && !hasEmptyCorner && cell.All(titles, cell.IsNumber) {
		return false
	}
	hasLabels := startsWith(titles[1:]) || (startsWith(titles) && len(below[0]) > len(titles))
	return len(titles) >= 3 && hasLabels && cell.All(below, hasNumbers)
}

func isCell(value string) bool { return value == "" || cell.IsNumber(value) || cell.IsMissing(value) }

// maxEdgeWidth is the most columns that an edge list of numbers usually has: the ends, a weight and a time.
const maxEdgeWidth = 4

// isMatrix reports whether the table is a square of numbers, with or without a row of titles or a column of names.
func isMatrix(t Table) bool {
	rows := t.Rows
	if !cell.All(rows[0][1:], cell.IsNumber) || len(rows) == len(rows[0])+1 {
		rows = rows[1:]
	}
	size := len(rows[0])
	names := 0 // the number of columns that hold them
	if !cell.IsNumber(rows[0][0]) {
		size, names = size-1, 1
	}

	isSquare := len(rows) == size || (!t.Complete && len(rows) < size)
	isFull := func(row []string) bool { return len(row) == names+size && cell.All(row[names:], cell.IsNumber) }
	if size < 3 || !isSquare || !cell.All(rows, isFull) {
		return false
	}

	at := func(i, j int) float64 { return number(rows[i][names+j]) }
	isSymmetric, hasEvenDiagonal, isBinary := true, true, true
	for i := range rows {
		hasEvenDiagonal = hasEvenDiagonal && at(i, i) == at(0, 0)
		for j := range rows {
			isSymmetric = isSymmetric && at(i, j) == at(j, i)
			isBinary = isBinary && (at(i, j) == 0 || at(i, j) == 1)
		}
	}
	// Three weighted edges make a square too, so a small one needs more evidence.
	if size <= maxEdgeWidth {
		return hasEvenDiagonal && at(0, 0) == 0 && (isSymmetric || isBinary)
	}
	return isSymmetric || hasEvenDiagonal || isBinary
}

// isSparseMatrix reports whether a wide table of any shape is mostly zeros, even where the targets would be.
func isSparseMatrix(rows [][]string) bool {
	rows = rows[1:] // which may be titles
	cells, zeros, zeroTargets, isBinary := 0, 0, 0, true
	for _, row := range rows {
		if len(row) <= maxEdgeWidth || !cell.All(row[1:], cell.IsNumber) {
			return false
		}
		for position, value := range row[1:] {
			cells++
			isBinary = isBinary && (number(value) == 0 || number(value) == 1)
			if number(value) == 0 {
				zeros++
				if position == 0 {
					zeroTargets++
				}
			}
		}
	}
	return isBinary || (2*zeros > cells && 2*zeroTargets > len(rows))
}

// widthsOf returns the different numbers of fields that the rows have, in order.
func widthsOf(rows [][]string) []int {
	var widths []int
	for _, row := range rows {
		widths = append(widths, len(row))
	}
	slices.Sort(widths)
	return slices.Compact(widths)
}

// isMETIS reports whether a line of counts stands above a line for each node, which lists its neighbours by number.
func isMETIS(t Table) bool {
	counts, below := t.Rows[0], t.Rows[1:]
	isIntegers := func(row []string) bool { return cell.All(row, cell.IsDigits) }
	if len(counts) < 2 || len(counts) > maxEdgeWidth || len(below) <= minRows || !cell.All(t.Rows, isIntegers) {
		return false
	}
	nodes := int(number(counts[0]))
	if nodes < len(below) {
		return false
	}

	neighbors := map[string][]string{}
	for i, row := range below {
		neighbors[strconv.Itoa(i+1)] = row
	}
	widths := widthsOf(below)
	isRagged := len(widths) > 1 && widths[len(widths)-1] > maxEdgeWidth
	if !t.Complete {
		return len(widths) >= maxEdgeWidth || areMutual(neighbors)
	}
	fields := len(slices.Concat(below...))
	return (nodes == len(below) && (isRagged || areMutual(neighbors))) ||
		(len(widths) > 1 && widths[len(widths)-1] > 3 && fields == 2*int(number(counts[1])))
}

// areMutual reports whether the nodes list one another: each that has a list names all that name it, and none itself.
func areMutual(neighbors map[string][]string) bool {
	listed := map[[2]string]bool{}
	for node, list := range neighbors {
		for _, neighbor := range list {
			if neighbors[neighbor] != nil {
				listed[[2]string{node, neighbor}] = true
			}
		}
	}
	for pair := range listed {
		if pair[0] == pair[1] || !listed[[2]string{pair[1], pair[0]}] {
			return false
		}
	}
	return len(listed) >= len(neighbors)
}

// isAdjacencyList reports whether each row is a node and then its neighbours. In an edge list, rows may differ in
// length too, but only by a weight and a few other values, and those are no nodes.
func isAdjacencyList(rows [][]string) bool {
	widths := widthsOf(rows)
	widest := widths[len(widths)-1]
	if widest < 3 {
		return false
	}

	neighbors := map[string][]string{}
	nodes := map[string]bool{} // all that an edge list would have
	var later []string         // the values that it would ignore
	for _, row := range rows {
		node := strings.TrimSuffix(row[0], ":")
		neighbors[node] = row[1:]
		nodes[node], nodes[cell.At(row, 1)] = true, true
		later = append(later, row[min(len(row), 2):]...)
	}
	areIntegers := cell.All(later, cell.IsDigits) && cell.IsDigits(strings.TrimSuffix(rows[len(rows)-1][0], ":"))
	areWords := cell.Count(later, cell.IsNumber) == 0
	areNodes := 2*cell.Count(later, func(value string) bool { return nodes[value] }) > len(later)

	switch {
	case len(neighbors) < len(rows): // A node has several rows, as in a list of groups.
		return len(widths) >= maxEdgeWidth && (areIntegers || areNodes)
	case areMutual(neighbors):
		return true
	case len(widths) == 1:
		// Lists of the nearest neighbours have one length. Weights and times would not all be nodes.
		hasOnlyNodes := cell.All(later, func(value string) bool { return neighbors[value] != nil })
		hasRepeat := func(row []string) bool { return len(slices.Compact(slices.Sorted(slices.Values(row)))) < widest }
		return widest > 3 && len(rows) >= minRowsForPatterns && hasOnlyNodes && !slices.ContainsFunc(rows, hasRepeat)
	case areWords:
		return areNodes || len(widths) >= maxEdgeWidth
	}
	return areIntegers && (widths[0] == 1 || len(widths) >= maxEdgeWidth || (widest > 3 && areNodes))
}

// checkLists returns a doubt if the targets are lists of nodes, such as those of Cypher's collect.
func checkLists(e *evidence, by ends) *Doubt {
	sources, targets := e.column(by.source), e.column(by.target)
	if len(e.rows) < minRows || !sources.isUnique() {
		return nil
	}

	isList := func(value string) bool {
		if strings.HasPrefix(value, "[") && strings.HasSuffix(value, "]") && strings.Contains(value, ",") {
			return sources.anyTraits&hasBracket == 0
		}
		items := strings.FieldsFunc(value, cell.SeparatesItems)
		return !sources.set[value] && cell.Count(items, func(item string) bool { return sources.set[item] }) >= 2
	}
	if 3*cell.Count(targets.values, isList) < len(e.rows) {
		return nil
	}
	return &Doubt{
		Reason: "this looks like an adjacency list, with all the neighbours of a node in one column",
		Advice: oneEdgeALine + by.flags(),
	}
}
