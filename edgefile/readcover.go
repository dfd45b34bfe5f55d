package edgefile

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/textfile"
)

const (
	maxCoverLine = 256 << 20
	maxCover     = 4 << 30
)

// ReadCover reads communities of the nodes that keys name: one a line, or one
// membership a row under a header, as WriteCSV writes them. It warns of names that
// it does not know, and fails if it knows none. The encoding is as in Options.
func ReadCover(ctx context.Context, path string, keys []graph.Key, encoding string) (c *cover.Cover, warnings []string, err error) {
	f, err := textfile.Open(path, maxCoverLine)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	f.MaxSize = maxCover
	if err := f.Expect(encoding); err != nil {
		return nil, nil, err
	}
	var rest, lines []line // every line, and the rows among them
	for text, number := f.Next(); number > 0 && ctx.Err() == nil; text, number = f.Next() {
		if rest = append(rest, line{text, number}); isRow(text) {
			lines = append(lines, line{text, number})
		}
	}
	if err := f.Err(); err != nil {
		return nil, nil, err
	}
	warnings = f.Warnings()
	r := coverReader{nodes: make(map[string]uint32, len(keys)), unknown: map[string]bool{}, labels: map[string]int64{}}
	for u, key := range keys {
		r.nodes[key.Text] = uint32(u)
	}
	for u, key := range keys { // macOS writes an accent apart from its letter
		for _, form := range []norm.Form{norm.NFC, norm.NFD} {
			if name := form.String(key.Text); name != key.Text && !r.knows(name) {
				r.nodes[name] = uint32(u)
			}
		}
	}
	sep, header := r.layout(lines)
	if header >= 0 {
		rest = rest[lines[header].number:]
	}
	next := func() (l line) {
		if len(rest) > 0 {
			l, rest = rest[0], rest[1:]
		}
		return l
	}
	for l := next(); l.number > 0; l = next() {
		if !isRow(l.text) {
			continue
		}
		fields, err := splitOn(nil, l.text, sep, next)
		if err == nil && r.strayQuote(fields, header >= 0) {
			err = errUnclosed
		}
		if err == nil && header >= 0 {
			err = r.addMembership(fields)
		} else if marked, _ := commentKind(l.text); err == nil && (!marked || r.knows(fields[0])) {
			for _, name := range fields {
				r.add(name, int64(l.number), 1)
			}
		}
		if err != nil {
			return nil, nil, f.Errorf(l.number, "%w", err)
		}
	}
	if c = r.builder.Build(len(keys), 1); c.CommunityCount() == 0 && len(r.unknown) > 0 && ctx.Err() == nil {
		return nil, nil, fmt.Errorf("%s names no node of the graph; it must hold one community a line, with nodes named as in the edge list or by --key", path)
	}
	if len(r.unknown) > 0 {
		warnings = append(warnings, fmt.Sprintf("names in %s that are no node of the graph, and were left out: %d", path, len(r.unknown)))
	}
	if header < 0 && looksLikeRows(lines, sep) {
		warnings = append(warnings, fmt.Sprintf("each line of %s was read as a community of two nodes; if it holds a node and its community, add the header node,community, with the file's own separator", path))
	}
	return c, warnings, ctx.Err()
}

// looksLikeRows reports whether every line has two fields, of which the second often repeats.
func looksLikeRows(lines []line, sep byte) bool {
	seconds := map[string]bool{}
	for _, l := range lines {
		fields, _ := split(nil, l.text, sep)
		if len(fields) != 2 {
			return false
		}
		seconds[fields[1]] = true
	}
	return len(lines) > 2 && 2*len(seconds) <= len(lines)
}

// membershipColumns are the places of a header's columns, or -1.
type membershipColumns struct{ node, community, coefficient, count int }

func columnsOf(header []string) membershipColumns {
	find := func(names ...string) int {
		for _, name := range names {
			if at := slices.IndexFunc(header, func(field string) bool { return bare(field) == name }); at >= 0 {
				return at
			}
		}
		return -1
	}
	return membershipColumns{
		find("node", "nodeid", "id", "name"), find("community", "communityid", "cluster", "group", "modularityclass"), find("coefficient"), len(header),
	}
}

type coverReader struct {
	nodes   map[string]uint32
	unknown map[string]bool
	labels  map[string]int64
	columns membershipColumns
	builder cover.Builder
}

func (r *coverReader) knows(name string) bool {
	_, known := r.nodes[name]
	return known
}

// strayQuote reports whether a name has a line break, and is no node's.
func (r *coverReader) strayQuote(fields []string, hasHeader bool) bool {
	for i, field := range fields {
		isName := !hasHeader || i == r.columns.node || i == r.columns.community
		if isName && broken(field) && !r.knows(field) && !r.knows(strings.TrimPrefix(field, "'")) {
			return true
		}
	}
	return false
}

// layout returns the first separator that yields only known names, or else the
// one that yields the most; and the position of a header, or -1.
func (r *coverReader) layout(lines []line) (sep byte, header int) {
	known, flawed := map[byte]int{}, map[byte]bool{}
	for i, l := range lines[:min(len(lines), sampleLines)] {
		for _, sep := range separators {
			fields, err := split(nil, l.text, sep)
			flawed[sep] = flawed[sep] || err != nil || !all(fields, r.knows)
			// A line of nodes that happen to have such names is a community, unless it is Venn's own header.
			own := len(fields) == 3 && fields[0] == "node" && fields[2] == "coefficient"
			if r.columns = columnsOf(fields); i <= titleLines && min(r.columns.node, r.columns.community) >= 0 && (own || !all(fields, r.knows)) {
				return sep, i
			}
			for _, name := range fields {
				if r.knows(name) {
					known[sep]++
				}
			}
		}
	}
	if i := slices.IndexFunc(separators, func(sep byte) bool { return !flawed[sep] }); i >= 0 {
		return separators[i], -1
	}
	return slices.MaxFunc(separators, func(a, b byte) int { return known[a] - known[b] }), -1
}

func (r *coverReader) add(name string, label int64, strength float64) {
	if u, known := r.nodes[name]; known {
		r.builder.Add(u, label, strength)
	} else if name != "" {
		r.unknown[name] = true
	}
}

func (r *coverReader) addMembership(fields []string) error {
	at := r.columns
	if len(fields) > at.count {
		return fmt.Errorf("there are %d columns, and the header has %d; put double quotes around a value that holds the separator", len(fields), at.count)
	}
	fields = append(fields, make([]string, at.count-len(fields))...)
	name, community, strength := fields[at.node], fields[at.community], 1.0
	if community == "" || community == "null" { // an export lists the nodes that have none too
		return nil
	}
	if rest, escaped := strings.CutPrefix(name, "'"); escaped && formula(rest) {
		name = rest
	}
	if at.coefficient >= 0 && fields[at.coefficient] != "" {
		var err error
		if strength, err = parseWeight(fields[at.coefficient], false); err != nil || !(strength > 0 && strength <= 1) {
			return fmt.Errorf("the coefficient is %q, want a number above 0 and at most 1", fields[at.coefficient])
		}
	}
	if _, seen := r.labels[community]; !seen {
		r.labels[community] = int64(len(r.labels))
	}
	r.add(name, r.labels[community], strength)
	return nil
}
