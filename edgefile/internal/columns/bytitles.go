package columns

import (
	"fmt"
	"slices"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// endsByTitles returns the ends of a table that has a header.
func endsByTitles(header []string, e *evidence) (ends, *Doubt) {
	if reserved, found := reservedPair(header); found {
		return reserved, nil
	}

	// Periods are set aside. What is left of the known titles may pair up in other ways, as in src,target,start,end.
	titles := slices.Clone(header)
	for _, by := range slices.Concat(knownPairsOf(header), similarPairsOf(header)) {
		if e.isPeriod(header, by) {
			titles[by.source], titles[by.target] = "", ""
		}
	}
	known, similar, mixed := knownPairsOf(titles), similarPairsOf(titles), anyKnownEnds(titles)
	if len(known) > 0 && mixed.source != known[0].source && mixed.target != known[0].target {
		known = slices.Insert(known, 0, mixed)
	}

	switch {
	case len(known) > 0:
		return known[0], checkPair(header, e, known[0], slices.Concat(known[1:], similar))
	case len(similar) > 0:
		// Of a.age, a.name, b.age and b.name, the names tell the most nodes apart.
		variety := func(by ends) int { return e.column(by.source).distinct() + e.column(by.target).distinct() }
		best := slices.MaxFunc(similar, func(a, b ends) int { return variety(a) - variety(b) })
		if e.hasOnlyEdgeDataBefore(header, best) && (!hasWeightThird(header) || max(best.source, best.target) < 2) {
			return best, nil
		}
	}

	if mixed.exist() {
		return mixed, checkPair(header, e, mixed, similar)
	}
	return endsUnderOtherTitles(header, e)
}

// checkPair doubts a pair of titles if the values under a rival pair of titles, or in the first two columns, are more
// like the ends of edges.
func checkPair(header []string, e *evidence, by ends, rivals []ends) *Doubt {
	if max(by.source, by.target) <= firstTwo.target {
		return nil
	}
	doubt := func(rival ends) *Doubt {
		return &Doubt{
			Reason: fmt.Sprintf("the ends could be %s, or %s", by.titles(header), rival.titles(header)),
			Advice: fmt.Sprintf("choose with %s or %s", by.flags(), rival.flags()),
		}
	}

	mayBeInterval := mayTitleTimes(header, by) && e.ascends(by) && !e.hasOnlyEdgeDataBefore(header, by)
	if mayBeInterval && min(by.source, by.target) > firstTwo.target {
		return doubt(firstTwo)
	}
	if e.shared(by) > e.loops(by) {
		return nil
	}

	areKinds := func(by ends) bool {
		source, target := e.column(by.source), e.column(by.target)
		return source.hasFewValues() && target.hasFewValues() && max(source.distinct(), target.distinct()) <= maxKinds
	}
	for _, rival := range rivals {
		if e.sharesNodes(rival) || (areKinds(by) && !areKinds(rival)) {
			return doubt(rival)
		}
	}
	if e.sharesNames(firstTwo) {
		return doubt(firstTwo)
	}
	return nil
}

func (by ends) titles(header []string) string {
	return fmt.Sprintf("%.*q and %.*q", maxEcho/2, cell.At(header, by.source), maxEcho/2, cell.At(header, by.target))
}

// endsUnderOtherTitles returns the ends of a table whose header has no pair of titles.
func endsUnderOtherTitles(header []string, e *evidence) (ends, *Doubt) {
	unclear := &Doubt{
		Reason: "the header does not say which columns are the source and the target",
		Advice: "name its columns with --source-column and --target-column; if it is an edge pass --no-header, " +
			`and if it is a title put "# " before it`,
	}

	// The first column of a data frame has no title, and holds the numbers of its rows.
	if len(header) > 2 && header[0] == "" && e.column(0).are(integral) && e.column(0).isUnique() {
		afterNumbers := ends{source: 1, target: 2}
		if len(header) == 3 || e.sharesNodes(afterNumbers) {
			return afterNumbers, nil
		}
		unclear.Reason += ", and column 1 holds row numbers"
		return afterNumbers, unclear
	}

	fitsRows := len(e.rows) == 0 || len(header) == len(e.rows[0])
	namesOneEnd := FindProperty(header[:min(len(header), 2)], "source", "target", "weight") != None
	switch {
	case len(header) < 2 || namesOneEnd || len(header) < e.width:
		return firstTwo, unclear
	case fitsRows && (len(header) == 2 || hasWeightThird(header)):
		return firstTwo, nil
	}

	found, doubt := endsByValues(e)
	if doubt == nil && found == firstTwo && !e.sharesNames(firstTwo) {
		return found, unclear
	}
	return found, doubt
}

// hasWeightThird reports whether a header has three columns, and calls the last weight.
func hasWeightThird(header []string) bool {
	return len(header) == 3 && FindProperty(header, "weight") == 2
}

// mayTitleTimes reports whether two titles are of the kind that a period has.
func mayTitleTimes(header []string, by ends) bool {
	words := wordsOf(header[by.source])
	return (slices.Contains(words, "start") || slices.Contains(words, "from")) && !slices.Contains(words, "id")
}

// isPeriod reports whether a pair holds dates, times or years, in a table that has two other columns for the ends.
func (e *evidence) isPeriod(header []string, by ends) bool {
	const earliest, latest = 1000, 2200
	isYear := func(value string) bool { return number(value) >= earliest && number(value) <= latest }
	source, target := e.column(by.source), e.column(by.target)

	switch {
	case len(header) < 4 || len(source.values) == 0:
		return false
	case source.are(temporal):
		namesEnds := !mayTitleTimes(header, by) && slices.Contains(knownPairsOf(header), by) // as days may be nodes
		return !namesEnds && (target.are(temporal) || len(target.values) == 0)
	}
	// Ids can be in the range of years too, so in the first two columns they give way only to a likelier pair.
	areYears := mayTitleTimes(header, by) && e.ascends(by) &&
		cell.All(source.values, isYear) && cell.All(target.values, isYear)
	isOther := func(other ends) bool { return min(other.source, other.target) > firstTwo.target }
	return areYears && (max(by.source, by.target) > firstTwo.target ||
		slices.ContainsFunc(similarPairsOf(header), isOther) || e.sharesNodes(afterIDAndType))
}

// hasOnlyEdgeDataBefore reports whether each column before a pair is an id, a type, a weight or a time, or is about
// the same node, and so cannot be an end itself.
func (e *evidence) hasOnlyEdgeDataBefore(header []string, by ends) bool {
	source := e.column(by.source)
	for position := range min(by.source, by.target) {
		c := e.column(position)
		isType := c.distinct() <= 1 || (c.hasFewValues() && c.isSpelledAsType())
		pairs := len(e.rows) - e.repeats(ends{source: position, target: by.source})
		isAboutSource := !source.isUnique() && pairs == source.distinct()
		isTitledAsData := FindProperty(header[position:position+1], "weight", "type", "start", "end", "year") != None
		if !c.isUnique() && !isType && !c.are(temporal) && !isAboutSource && !isTitledAsData {
			return false
		}
	}
	return true
}
