package columns

import "fmt"

// The other places in which exports have the ends.
var (
	aroundType     = ends{source: 0, target: 2} // Ada,KNOWS,Ben
	afterID        = ends{source: 1, target: 2} // e0,Ada,Ben
	afterIDAround  = ends{source: 1, target: 3} // e0,Ada,KNOWS,Ben
	afterIDAndType = ends{source: 2, target: 3} // e0,KNOWS,Ada,Ben
)

const (
	// minRows is the fewest rows that are evidence of anything.
	minRows = 3
	// minRowsForPatterns is the fewest in which a pattern of numbers, or a lack of shared names, means something.
	minRowsForPatterns = 8
	// maxKinds is the most values that a column of words may have and still be more likely a type than a node.
	maxKinds = 6
)

// endsByValues returns the ends of a table whose titles, if it has any, do not name them. They are the first two
// columns unless the values speak against that.
func endsByValues(e *evidence) (ends, *Doubt) {
	if e.width < 3 || len(e.rows) < minRows {
		return firstTwo, nil
	}
	switch {
	case e.hasTypeInMiddle() && e.width == 3:
		return aroundType, nil
	case e.column(0).counts() && e.outweighsFirstTwo(afterID):
		return afterID, nil
	case e.hasTypeInMiddle(), e.mayHaveTypeInMiddle():
		return firstTwo, doubtFirstTwo("column 2 looks like a type or a weight, and not like a node", aroundType)
	case e.mayHaveIDFirst():
		return firstTwo, doubtFirstTwo("column 1 looks like row numbers, ids or types of edges", afterID)
	case e.outweighsFirstTwo(afterIDAround), e.hasNumbersAroundType():
		return firstTwo, doubtFirstTwo("columns 2 and 4 look more like the ends than columns 1 and 2", afterIDAround)
	case e.column(0).counts() && e.outweighsFirstTwo(afterIDAndType):
		return firstTwo, doubtFirstTwo("column 1 looks like row numbers or ids of edges", afterIDAndType)
	}
	return firstTwo, nil
}

func doubtFirstTwo(reason string, likelier ends) *Doubt {
	return &Doubt{
		Reason: reason,
		Advice: fmt.Sprintf("pass %s if the ends are in those columns, or %s to read it as shown",
			likelier.flags(), firstTwo.flags()),
	}
}

// outweighsFirstTwo reports whether two columns share names, and ten times as many as the first two do.
func (e *evidence) outweighsFirstTwo(by ends) bool {
	return e.sharesNames(by) && e.shared(by) > 10*e.shared(firstTwo)
}

// isSpelledAsType reports whether the values are words in capitals, as the types of relationships are.
func (c *column) isSpelledAsType() bool {
	return c.are(hasCapital) && c.anyTraits&^(hasCapital|hasUnderscore) == 0
}

// hasTypeInMiddle reports whether the second column is clearly a type. It could also be the hub of a star, so it must
// either repeat a node's edge to it, or be spelled unlike the nodes.
func (e *evidence) hasTypeInMiddle() bool {
	middle := e.column(1)
	holdsTypes := middle.distinct() == 1 || (middle.hasFewValues() && middle.isSpelledAsType())
	if !middle.hasWords() || !holdsTypes {
		return false
	}
	if e.repeats(firstTwo) > 0 && e.sharesNumbers(aroundType) {
		return true
	}
	standsOut := e.repeats(firstTwo) > 0 || e.column(0).isUnlike(middle.values[0])
	return standsOut && e.outweighsFirstTwo(aroundType)
}

// mayHaveTypeInMiddle reports whether the first and third columns look more like the ends than the first two.
func (e *evidence) mayHaveTypeInMiddle() bool {
	if e.outweighsFirstTwo(aroundType) {
		return true
	}
	first, middle, third := e.column(0), e.column(1), e.column(2)
	if len(e.rows) < minRowsForPatterns {
		return false
	}

	hasFewerValues := middle.hasFewValues() && 2*middle.distinct() <= third.distinct()
	repeatsOften := 4*e.repeats(firstTwo) >= len(e.rows)
	if e.sharesNumbers(aroundType) {
		hasFractions := middle.are(numeric) && middle.anyTraits&hasPoint != 0 && e.shared(firstTwo) == 0
		isWord := middle.hasWords() && (e.repeats(firstTwo) > 0 || 2*third.distinct() > len(e.rows))
		return (hasFractions && e.loops(aroundType) == 0) || (hasFewerValues && (repeatsOften || isWord))
	}

	// What is left is a two-sided graph, such as Keanu,ACTED_IN,The Matrix, or a large one in no order.
	if !hasFewerValues || !middle.hasWords() || !third.hasWords() || e.shared(firstTwo) > 0 {
		return false
	}
	looksLikeType := middle.isSpelledAsType() && (middle.distinct() == 1 || middle.anyTraits&hasUnderscore != 0)
	endsLookAlike := first.allTraits == third.allTraits && first.anyTraits == third.anyTraits
	standsOut := first.isUnlike(middle.values[0])
	repeatsSource := repeatsOften && !third.isUnique() && third.distinct() > maxKinds
	return repeatsSource || (standsOut && (looksLikeType || endsLookAlike))
}

// hasNumbersAroundType reports whether the rows are like e0,1,KNOWS,2.
func (e *evidence) hasNumbersAroundType() bool {
	first, third := e.column(0), e.column(2)
	return len(e.rows) >= minRowsForPatterns && (first.counts() || first.hasWords()) &&
		third.hasWords() && third.hasFewValues() && e.sharesNumbers(afterIDAround)
}

// mayHaveIDFirst reports whether the second and third columns look more like the ends than the first two.
func (e *evidence) mayHaveIDFirst() bool {
	if e.outweighsFirstTwo(afterID) {
		return true
	}
	first, second, third := e.column(0), e.column(1), e.column(2)
	switch {
	case len(e.rows) < minRowsForPatterns:
		return false
	case !first.counts():
		isTypeOrID := first.hasWords() && (first.isUnique() || (first.hasFewValues() && e.repeats(firstTwo) > 0))
		return isTypeOrID && !second.isUnique() && e.sharesNumbers(afterID)
	case second.hasWords():
		areVaried := second.distinct() > 1 && third.distinct() > maxKinds
		return e.shared(firstTwo) == 0 && third.hasWords() && areVaried && !third.isUnique()
	case first.hasWords():
		return e.sharesNumbers(afterID)
	}

	// A weighted tree or path has the same first column, but no loop, and lists each node after or before its parent.
	const fewestForChance = 30
	isTree := e.ascends(firstTwo) || e.ascends(ends{source: 1, target: 0}) || second.isUnique()
	isUnlikeTree := e.loops(firstTwo) > 0 || (len(e.rows) >= fewestForChance && !isTree)
	return isUnlikeTree && e.sharesNumbers(afterID)
}
