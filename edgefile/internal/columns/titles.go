package columns

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/internal/suggest"
)

// normalize returns a title in lower case, with no punctuation and none of neo4j-admin's annotations.
func normalize(title string) string {
	title, _, _ = strings.Cut(title, "(") // :START_ID(Person)
	if i := strings.Index(title, ":"); i > 0 {
		title = title[:i] // weight:float
	}

	dropPunctuation := func(r rune) rune {
		if strings.ContainsRune(" _-:.~\u00a0", r) {
			return -1
		}
		return r
	}
	return strings.Map(dropPunctuation, strings.ToLower(title))
}

// Find returns the position of the first of the names that a header has, or None. The names are in lower case and have
// no punctuation.
func Find(header []string, names ...string) int {
	normalized := make([]string, len(header))
	for position, title := range header {
		normalized[position] = normalize(title)
	}
	for _, name := range names {
		if position := slices.Index(normalized, name); position >= 0 {
			return position
		}
	}
	return None
}

// FindProperty is like Find, but failing that also takes a title such as n.name for the name after its point.
func FindProperty(header []string, names ...string) int {
	if position := Find(header, names...); position != None {
		return position
	}
	properties := make([]string, len(header))
	for position, title := range header {
		if x, isExpression := parseExpression(title); isExpression {
			properties[position] = x.property
		}
	}
	return Find(properties, names...)
}

// FindChosen returns the position of the title that the user gave, or None. It prefers an exact match.
func FindChosen(header []string, chosen string) int {
	if position := slices.Index(header, chosen); position >= 0 {
		return position
	}
	return Find(header, normalize(chosen))
}

// Hint ends an error about a title that a header lacks.
func Hint(title string, header []string) string {
	const maxTitleEcho = 30
	clipped := make([]string, len(header))
	for position, known := range header {
		clipped[position] = fmt.Sprintf("%.*s", maxTitleEcho, known)
	}
	return suggest.Hint(title, clipped)
}

// expression is a title that a Cypher query gives a column with no alias: n.name, or a function as in id(n).
type expression struct{ variable, property string }

var (
	propertyPattern = regexp.MustCompile("^(\\pL\\w*)\\.`?([\\pL_][\\pL\\d_ ]*)`?$")
	functionPattern = regexp.MustCompile(`^(?i:(id|elementId|type|labels))\((\pL\w*)\)$`)
)

func parseExpression(title string) (x expression, found bool) {
	if match := propertyPattern.FindStringSubmatch(title); match != nil {
		return expression{variable: match[1], property: match[2]}, true
	}
	if match := functionPattern.FindStringSubmatch(title); match != nil {
		return expression{variable: match[2], property: match[1] + "()"}, true
	}
	return expression{}, false
}

// wordPattern matches each word of a title such as sourceNodeID, source_node or node1.
var wordPattern = regexp.MustCompile(`\p{Lu}+\p{Ll}*|[\p{Ll}\p{Lo}]+|\d+`)

// wordsOf returns the words of a title in lower case.
func wordsOf(title string) []string {
	words := wordPattern.FindAllString(fmt.Sprintf("%.*s", maxTitle, title), -1)
	for i, word := range words {
		words[i] = strings.ToLower(word)
	}
	return words
}

// maxTitle is the most characters in a value that can pass for a title.
const maxTitle = 64

// titleWords say what kind of thing a column holds, which the name of a node seldom does.
var titleWords = strings.Fields(`
	id ids uid uuid guid key name title label node vertex entity item object subject type kind category class group
	relation relationship edge link predicate weight value count score rating index column col field var
	source target from to src dst dest destination origin start end left right first second parent child
	user person people member account customer client buyer seller sender receiver recipient caller callee
	friend follower followee following author coauthor employee manager owner student player character
	product order company organization team project actor director movie film book paper article document page
	tag topic keyword term word gene protein drug disease neighbor neighbour email address city country`)

// isTitleWord reports whether a value is made of words of the kind that titles have. Numbers and single letters may
// stand beside them, and a variable before them.
func isTitleWord(value string) bool {
	if x, isExpression := parseExpression(value); isExpression {
		value = x.property
	}
	words := slices.DeleteFunc(wordsOf(value), func(word string) bool { return len(word) == 1 })
	return len(words) > 0 && cell.All(words, func(word string) bool { return slices.Contains(titleWords, word) })
}

// idSpacePattern matches the title of an end in neo4j-admin's files, and captures its id space.
var idSpacePattern = regexp.MustCompile(`(?i):(?:START|END)_ID\s*(?:\(([^)]*)\))?`)

// IDSpaces returns the id spaces that the titles of two ends declare, as :START_ID(Reader) does. The ids of different
// spaces are different nodes. A space is empty if the title declares none.
func IDSpaces(sourceTitle, targetTitle string) (spaces [2]string) {
	source, target := idSpacePattern.FindStringSubmatch(sourceTitle), idSpacePattern.FindStringSubmatch(targetTitle)
	if source == nil || target == nil {
		return spaces
	}
	return [2]string{strings.TrimSpace(source[1]), strings.TrimSpace(target[1])}
}
