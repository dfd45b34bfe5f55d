package edgefile

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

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
