package edgefile

import (
	"bufio"
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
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
			name := keys[u].Text
			if marked, _ := commentKind(name); marked || name != strings.TrimSpace(name) || name == "" || name[0] == '"' || strings.ContainsAny(name, "\t\r\n") {
				name = `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
			}
			names = append(names, name)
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
	out := csv.NewWriter(w)
	if err := out.Write([]string{"node", "community", "coefficient"}); err != nil {
		return err
	}
	for u, key := range keys {
		if !key.Number && formula(key.Text) {
			key.Text = "'" + key.Text
		}
		for _, m := range c.Of(uint32(u)) {
			if err := out.Write([]string{key.Text, strconv.Itoa(int(m.Community)), strconv.FormatFloat(m.Coefficient, 'g', -1, 64)}); err != nil {
				return err
			}
		}
	}
	out.Flush()
	return out.Error()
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
// know, and fails if it knew none.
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
	if c = r.builder.Build(len(keys), 1); c.CommunityCount() == 0 && ctx.Err() == nil {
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

// layout returns the separator that yields the most known names, and the
// position of a node,community header, or -1.
func (r *coverReader) layout(lines []line) (sep byte, header int) {
	known := map[byte]int{}
	for i, l := range lines[:min(len(lines), sampleLines)] {
		for _, sep := range separators {
			fields, _ := split(nil, l.text, sep)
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
