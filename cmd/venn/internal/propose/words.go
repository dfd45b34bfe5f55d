package propose

import (
	"regexp"
	"slices"
	"strings"
)

// word matches the words of a name in any of the usual styles: IN_COMMUNITY, PhoneNumber, SSN or __Entity__.
var word = regexp.MustCompile(`[A-Z]?[a-z]+|[A-Z]+`)

// vocabulary is the endings by which to recognise a kind of name, in lower case and without separators.
type vocabulary []string

var (
	// communityNames are what tools and people call stored communities, and the relationships to them.
	communityNames = vocabulary{"community", "communities", "communityreport"}

	// These are what GraphRAG tools call the text that they took entities from, and its relationships to them.
	chunkNames    = vocabulary{"chunk", "textunit", "episodic"}
	documentNames = vocabulary{"document", "covariate"}
	mentionNames  = vocabulary{"mentions", "hasentity"}

	peopleNames = vocabulary{
		"person", "people", "user", "customer", "client", "member", "employee", "author", "actor", "student",
		"patient", "player", "shopper", "buyer", "account", "holder",
	}
	identifierNames = vocabulary{
		"email", "phone", "telephone", "mobile", "number", "ssn", "passport", "address", "ipaddress", "ip",
		"device", "cookie", "card", "iban", "identifier", "id",
	}

	// passiveNames end the types that point at whoever acts, such as WRITTEN_BY.
	passiveNames = vocabulary{"by"}
)

// has reports whether the last words of a name are in the vocabulary. The last word says what a thing is:
// a UserCommunity is a community, and a CommunityCentre is not.
func (v vocabulary) has(name string) bool {
	ending := ""
	for _, w := range slices.Backward(word.FindAllString(name, -1)) {
		ending = strings.ToLower(w) + ending
		if slices.Contains(v, ending) {
			return true
		}
	}
	return false
}

func (v vocabulary) hasAny(names []string) bool { return slices.ContainsFunc(names, v.has) }
