package edgefile

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/textfile"
)

const maxCoverLine = 256 << 20

// WriteCover writes one community a line, with tabs between its nodes.
func WriteCover(w io.Writer, c *cover.Cover, keys []graph.Key) error {
	out := bufio.NewWriter(w)
	var names []string
	for id := range uint32(c.CommunityCount()) {
		names = names[:0]
		for _, u := range c.Members(id) {
			names = append(names, quote(keys[u].Text, "\t"))
		}
		if _, err := out.WriteString(strings.Join(names, "\t") + "\n"); err != nil {
			return err
		}
	}
	return out.Flush()
}

// formula reports whether a spreadsheet would run a cell, or would once the
// apostrophes that begin it were taken for our own.
func formula(cell string) bool {
	rest := strings.TrimLeft(cell, "'")
	_, integer := graph.Key{Text: cell}.Integer()
	return rest != "" && strings.IndexByte("=+-@\t\r", rest[0]) >= 0 && !integer
}

// WriteCSV writes a header and one row a membership. A name that a spreadsheet
// would take for a formula gets an apostrophe in front.
func WriteCSV(w io.Writer, c *cover.Cover, keys []graph.Key) error {
	out := bufio.NewWriter(w)
	if _, err := out.WriteString("node,community,coefficient\n"); err != nil {
		return err
	}
	for u, key := range keys {
		if !key.Number && formula(key.Text) {
			key.Text = "'" + key.Text
		}
		name := quote(key.Text, ",;\t") // a spreadsheet may split on any of these
		for _, m := range c.Of(uint32(u)) {
			if _, err := fmt.Fprintf(out, "%s,%d,%g\n", name, m.Community, m.Coefficient); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

// WriteJSONL writes one object a membership. A key that is a number stays one.
func WriteJSONL(w io.Writer, c *cover.Cover, keys []graph.Key) error {
	out := bufio.NewWriter(w)
	for u, key := range keys {
		node := []byte(key.Text)
		if !key.Number {
			node, _ = json.Marshal(key.Text) // a string always encodes
		}
		for _, m := range c.Of(uint32(u)) {
			if _, err := fmt.Fprintf(out, "{\"node\":%s,\"community\":%d,\"coefficient\":%g}\n", node, m.Community, m.Coefficient); err != nil {
				return err
			}
		}
	}
	return out.Flush()
}

// ReadCover reads communities of the nodes that keys name: one a line, or as
// WriteCSV writes them. It also returns how many different names it did not
// know, and fails if there were names and it knew none.
func ReadCover(ctx context.Context, path string, keys []graph.Key) (c *cover.Cover, unknown int, err error) {
	f, err := textfile.Open(path, maxCoverLine)
	if err != nil {
		return nil, 0, err
	}
	defer f.Close()
	var lines []line
	for text, number := f.Next(); number > 0 && ctx.Err() == nil; text, number = f.Next() {
		if _, comment := commentKind(text); !comment && !blank(text) {
			lines = append(lines, line{text, number})
		}
	}
	if err := f.Err(); err != nil {
		return nil, 0, err
	}
	r := coverReader{nodes: make(map[string]uint32, len(keys)), unknown: map[string]bool{}, labels: map[string]int64{}}
	for u, key := range keys {
		r.nodes[key.Text] = uint32(u)
	}
	sep, header := r.layout(lines)
	for _, l := range lines[header+1:] {
		fields, err := split(nil, l.text, sep)
		if err == nil && header >= 0 {
			err = r.addMembership(fields)
		} else if marked, _ := commentKind(l.text); err == nil && (!marked || r.knows(fields[0])) {
			for _, name := range fields {
				r.add(name, int64(l.number), 1)
			}
		}
		if err != nil {
			return nil, 0, f.Errorf(l.number, "%w", err)
		}
	}
	if c = r.builder.Build(len(keys), 1); c.CommunityCount() == 0 && len(r.unknown) > 0 && ctx.Err() == nil {
		return nil, 0, fmt.Errorf("%s names no node of the graph; it must hold one community a line, with nodes named as in the edge list or by --key", path)
	}
	return c, len(r.unknown), ctx.Err()
}

type coverReader struct {
	nodes   map[string]uint32
	unknown map[string]bool
	labels  map[string]int64
	builder cover.Builder
}

func (r *coverReader) knows(name string) bool {
	_, known := r.nodes[name]
	return known
}

// layout returns the first separator that yields only known names, or else the
// one that yields the most; and the position of a node,community header, or -1.
func (r *coverReader) layout(lines []line) (sep byte, header int) {
	known, flawed := map[byte]int{}, map[byte]bool{}
	for i, l := range lines[:min(len(lines), sampleLines)] {
		for _, sep := range separators {
			fields, err := split(nil, l.text, sep)
			flawed[sep] = flawed[sep] || err != nil || !all(fields, r.knows)
			if i <= titleLines && len(fields) >= 2 && bare(fields[0]) == "node" && bare(fields[1]) == "community" {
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
	if len(fields) < 2 || len(fields) > 3 {
		return fmt.Errorf("there are %d columns, want node, community and perhaps coefficient", len(fields))
	}
	name, strength := fields[0], 1.0
	if rest, escaped := strings.CutPrefix(name, "'"); escaped && formula(rest) {
		name = rest
	}
	if len(fields) == 3 {
		var err error
		if strength, err = parseWeight(fields[2], false); err != nil || !(strength > 0 && strength <= 1) {
			return fmt.Errorf("the coefficient is %q, want a number above 0 and at most 1", fields[2])
		}
	}
	if _, seen := r.labels[fields[1]]; !seen {
		r.labels[fields[1]] = int64(len(r.labels))
	}
	r.add(name, r.labels[fields[1]], strength)
	return nil
}
