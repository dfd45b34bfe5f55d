package edgefile

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/venngraph/venn/engine/graph"
)

// Lookalikes returns a warning if some names differ only in letter case, in
// Unicode form, in spacing or in a last full stop. They stay different nodes.
func Lookalikes(keys []graph.Key) (warnings []string) {
	first := map[string]string{}
	count, example := 0, ""
	for _, key := range keys {
		if key.Number {
			continue
		}
		plain := strings.TrimSuffix(strings.Join(strings.Fields(strings.ToLower(norm.NFKC.String(key.Text))), " "), ".")
		if other, seen := first[plain]; !seen {
			first[plain] = key.Text
		} else if count++; count == 1 {
			example = fmt.Sprintf("%+q and %+q", other, key.Text)
		}
	}
	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("names that look like another but were read as a node of their own: %d, such as %s; if they are one node, spell them alike", count, example)}
}
