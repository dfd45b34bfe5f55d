package columns

import (
	"slices"
	"strings"
)

// knownPairs are the titles that name a source and a target, as normalize spells them, in order of preference.
var knownPairs = [][2]string{
	{"source", "target"}, {"source", "destination"}, {"from", "to"}, {"src", "dst"}, {"startid", "endid"},
	{"start", "end"}, {"sourceid", "targetid"}, {"fromid", "toid"}, {"fromnodeid", "tonodeid"}, {"node1", "node2"},
}

// Other titles make a pair if they differ in one word alone, as from_user and to_user do.
var (
	// The first word of each of directedWords marks the source.
	directedWords = [][2]string{
		{"source", "target"}, {"source", "destination"}, {"source", "dest"}, {"source", "sink"}, {"from", "to"},
		{"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"start", "end"}, {"origin", "destination"},
		{"origin", "dest"}, {"subject", "object"}, {"sender", "receiver"}, {"sender", "recipient"},
		{"caller", "callee"},
	}
	// With one of orderedWords, the source is the column on the left.
	orderedWords = [][2]string{
		{"0", "1"}, {"1", "2"}, {"a", "b"}, {"i", "j"}, {"n", "m"}, {"u", "v"}, {"x", "y"}, {"l", "r"},
		{"left", "right"}, {"first", "second"}, {"head", "tail"}, {"parent", "child"}, {"out", "in"},
	}
)

// maxPairedColumns is how many columns are searched for titles that differ in one word. It bounds the time.
const maxPairedColumns = 100

// reservedPair finds the titles that a database keeps for the ends, and that no property can have. They are those of
// neo4j-admin, APOC, Neptune and ArangoDB.
func reservedPair(header []string) (_ ends, found bool) {
	find := func(reserved string) int {
		return slices.IndexFunc(header, func(title string) bool {
			title = strings.ToLower(title)
			if reserved[0] == ':' { // a name may come before it, and an id space after it
				return strings.Contains(title, reserved)
			}
			return title == reserved || strings.HasPrefix(title, reserved+":")
		})
	}
	for _, pair := range [][2]string{{":start_id", ":end_id"}, {"_start", "_end"}, {"~from", "~to"}, {"_from", "_to"}} {
		if by := (ends{source: find(pair[0]), target: find(pair[1])}); by.exist() {
			return by, true
		}
	}
	return ends{}, false
}

func (by ends) exist() bool { return by.source != None && by.target != None && by.source != by.target }

func knownPairsOf(header []string) (pairs []ends) {
	for _, pair := range knownPairs {
		if by := (ends{source: Find(header, pair[0]), target: Find(header, pair[1])}); by.exist() {
			pairs = append(pairs, by)
		}
	}
	return pairs
}

// titledEnds returns the reserved pair, or else any known ends. Either may be None.
func titledEnds(header []string) ends {
	if by, isReserved := reservedPair(header); isReserved {
		return by
	}
	return anyKnownEnds(header)
}

// anyKnownEnds takes the source of any known pair and the target of any, as in "src,target". Either may be None.
func anyKnownEnds(header []string) ends {
	var sources, targets []string
	for _, pair := range knownPairs {
		sources, targets = append(sources, pair[0]), append(targets, pair[1])
	}
	return ends{source: Find(header, sources...), target: Find(header, targets...)}
}

// similarPairsOf returns the pairs of titles that differ in one word, or that are about the two nodes of a query.
func similarPairsOf(header []string) (pairs []ends) {
	header = header[:min(len(header), maxPairedColumns)]
	words := make([][]string, len(header))
	for position, title := range header {
		words[position] = wordsOf(title)
	}

	for left := range header {
		for right := left + 1; right < len(header); right++ {
			difference, found := soleDifference(words[left], words[right])
			reversed := [2]string{difference[1], difference[0]}
			switch {
			case !found:
			case slices.Contains(directedWords, reversed):
				pairs = append(pairs, ends{source: right, target: left})
			case slices.Contains(directedWords, difference),
				slices.Contains(orderedWords, difference), slices.Contains(orderedWords, reversed):
				pairs = append(pairs, ends{source: left, target: right})
			}
		}
	}
	if len(pairs) == 0 {
		return queryPairsOf(header)
	}
	// A run such as V1, V2 and V3 numbers the columns, and pairs none.
	return slices.DeleteFunc(pairs, func(by ends) bool { return isPartOfRun(words, by) })
}

// soleDifference returns the words in which two titles differ, if they differ in just one place.
func soleDifference(a, b []string) (difference [2]string, found bool) {
	if len(a) != len(b) {
		return difference, false
	}
	for i := range a {
		if a[i] == b[i] {
			continue
		}
		if found {
			return difference, false
		}
		difference, found = [2]string{a[i], b[i]}, true
	}
	return difference, found
}

// isPartOfRun reports whether a third title differs from a numbered pair only in its number.
func isPartOfRun(words [][]string, by ends) bool {
	for position, third := range words {
		difference, found := soleDifference(words[by.source], third)
		if found && position != by.target && traitsOf(difference[0])&traitsOf(difference[1])&integral != 0 {
			return true
		}
	}
	return false
}

// queryPairsOf returns the pairs in a header such as p.name,type(r),m.title, which must be about two nodes.
func queryPairsOf(header []string) (pairs []ends) {
	relationships := []string{"r", "rel"}
	var nodes []string
	columnsOf := map[string][]int{} // by variable
	for position, title := range header {
		x, isExpression := parseExpression(title)
		switch {
		case !isExpression, x.property == "labels()":
		case x.property == "type()", x.property == "weight":
			relationships = append(relationships, x.variable)
		default:
			if columnsOf[x.variable] == nil {
				nodes = append(nodes, x.variable)
			}
			columnsOf[x.variable] = append(columnsOf[x.variable], position)
		}
	}
	if len(nodes) > 2 {
		nodes = slices.DeleteFunc(nodes, func(variable string) bool { return slices.Contains(relationships, variable) })
	}
	if len(nodes) != 2 {
		return nil
	}

	sources, targets := columnsOf[nodes[0]], columnsOf[nodes[1]]
	for _, source := range sources {
		for _, target := range targets {
			a, _ := parseExpression(header[source])
			b, _ := parseExpression(header[target])
			if a.property == b.property || len(sources)+len(targets) == 2 {
				pairs = append(pairs, ends{source: source, target: target})
			}
		}
	}
	return pairs
}
