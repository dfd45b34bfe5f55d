package cypher_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/venngraph/venn/cypher"
)

func TestNoNameEscapesItsQuotes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.OneOf(rapid.String(), rapid.StringMatching("(`|;|a|\\\\u0060|\n)*")).Draw(t, "name")
		quoted := cypher.Quote(name)
		inner := quoted[1 : len(quoted)-1]
		if strings.ContainsAny(strings.ReplaceAll(inner, "``", ""), "`\\\n") {
			t.Fatalf("%q can be broken out of", quoted)
		}
		if (strings.ReplaceAll(inner, "``", "`") == name && name != "") != (cypher.CheckName(name) == nil) {
			t.Fatalf("%q became %q", name, quoted)
		}
	})
}

func ExampleSplit() {
	for _, part := range cypher.Split("// a; comment\nRETURN 'a\\';b', `c;`;\n;/* ; */\nRETURN \"//\";\n// the end") {
		fmt.Println(part.Line, part.Text)
	}
	// Output:
	// 2 RETURN 'a\';b', `c;`
	// 4 RETURN "//"
}
