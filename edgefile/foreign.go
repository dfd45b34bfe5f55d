package edgefile

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/internal/textfile"
)

// foreignFormat is a format that Venn does not read, and that could pass for an edge list.
type foreignFormat struct {
	name   string
	begins func(head string) bool
	advice string // if empty, exportAdvice
}

const exportAdvice = "export the graph as CSV with a source and a target column, or as GraphML or GML"

func signature(pattern string) func(string) bool {
	return regexp.MustCompile(pattern).MatchString
}

var foreignFormats = []foreignFormat{
	{name: "GDF", begins: signature(`(?i)^\s*(node|edge)def>`)},
	{
		name:   "DIMACS",
		begins: signature(`^(\s*c([ \t][^\r\n]*)?[\r\n])*\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+`),
		advice: `keep the lines that begin with "e" or "a", and pass --source-column 2 --target-column 3`,
	},
	{
		name: "Graphviz's DOT",
		begins: signature(`(?i)^(\s*(//|#)[^\r\n]*|\s*/\*(?s:.*?)\*/)*\s*(strict\s+)?(di)?graph` +
			`(\s+("[^"]*"|[\w.]+))?\s*\{\s*([^}'\s]|$)`),
	},
	{name: "Mermaid", begins: signature(`^\s*(graph|flowchart) (TD|TB|LR|RL|BT);?\s[^\r\n]*\s*[^\r\n]*--`)},
	{name: "UCINET's DL", begins: signature(`(?i)^\s*dl[\s,]+n[rc]?\s*=`)},
	{name: "Netdraw's VNA", begins: signature(`(?i)^\s*\*(node|tie) data\s`)},
	{name: "LEDA", begins: signature(`^(\s*#[^\r\n]*)*\s*LEDA\.GRAPH\s`)},
	{name: "Tulip's TLP", begins: signature(`^\s*\(tlp\s+"`)},
	{name: "TGF", begins: signature(`^(\d+ \pL[^\r\n]*[\r\n]+)+#[\r\n]+\d+ \d+\s`)},
	{name: "RDF in Turtle", begins: signature(`^(\s*#[^\r\n]*)*\s*(@prefix|PREFIX)\s+[\w-]*:\s*<`)},
	{
		name:   "a Cypher script",
		begins: signature(`^(\s*//[^\r\n]*)*\s*(:begin\s|(CREATE|MERGE|MATCH) ?\(|CREATE (\w+ )?(CONSTRAINT|INDEX) )`),
		advice: "run it in Neo4j, and read the graph from there",
	},
	{
		name:   "NetworkX's multiline adjacency list",
		begins: signature(`^(\s*#[^\r\n]*)*(\s*\S+ 0[\r\n])*\s*\S+ \d+[\r\n]+\S+ \{[^\r\n]*\}[\r\n]`),
	},
	{name: "LGL", begins: beginsAsLGL},
	{name: "JSON, or a value of Python's", begins: beginsWithLiteral},
}

// beginsWithLiteral reports whether the first row is one list, tuple or object, or the start of one. A row such as
// "[deleted] Ada" only has a name in brackets.
func beginsWithLiteral(head string) bool {
	head = strings.TrimSpace(head)
	if head == "" || !strings.Contains("[{(", head[:1]) {
		return false
	}

	row := head
	if end := strings.IndexAny(head, "\r\n"); end >= 0 {
		row = head[:end]
	}
	row = strings.TrimRight(row, " \t,")
	if end := cell.ClosingBracket(row); end >= 0 {
		// Names with a stray bracket, as in "(a<tab>b)", are no value.
		return end == len(row)-1 && (len(row) == 2 || strings.ContainsAny(row, ",:") || strings.HasPrefix(row, "[["))
	}
	inside := strings.TrimSpace(row[1:])
	const longestName = 1000
	return inside == "" || len(inside) > longestName || strings.Contains(`[{("'`, inside[:1])
}

// beginsAsLGL reports whether comments name nodes, and the lines below each give its neighbours and their weights.
func beginsAsLGL(head string) bool {
	if !strings.HasPrefix(head, "# ") {
		return false
	}

	var node string
	neighbors := map[string]bool{}
	matches := 0
	for text := range strings.Lines(head[:strings.LastIndex(head, "\n")+1]) {
		fields := strings.Fields(text)
		switch {
		case len(fields) != 2 || fields[0] == node:
			return false
		case fields[0] == "#":
			node = fields[1]
			matches += oneIf(neighbors[node])
		case cell.IsNumber(fields[1]):
			neighbors[fields[0]] = true
		default:
			return false
		}
	}
	return matches >= 2
}

// checkForeign returns an error that names the format of a file, if it is one that Venn does not read.
func checkForeign(f *textfile.File) error {
	for _, format := range foreignFormats {
		if !format.begins(f.Head()) {
			continue
		}
		advice := cmp.Or(format.advice, exportAdvice)
		return f.Errorf(1, "this looks like %s, which Venn does not read; %s. "+
			"If it is an edge list, pass --source-column 1 --target-column 2", format.name, advice)
	}
	return nil
}
