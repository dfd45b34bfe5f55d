package published

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/suggest"
)

// attributes are the values of one node or edge, by their names in lower case.
type attributes map[string]string

// weightOf returns the attribute that the user chose, or else the usual one.
func (r *reader) weightOf(edge attributes) string {
	if r.opt.Weight != "" {
		return edge[strings.ToLower(r.opt.Weight)]
	}
	return cmp.Or(edge["weight"], edge["value"])
}

// roster numbers the nodes of a format whose edges may come before their ends.
type roster struct {
	*reader
	number   map[string]uint32
	ids      []string
	declared []bool
	values   map[string]map[uint32]string // of the attributes that may name a node
	others   []string                     // the first node's attributes, for a message
}

func newRoster(r *reader) *roster {
	return &roster{reader: r, number: map[string]uint32{}, values: map[string]map[uint32]string{}}
}

func (n *roster) node(id string) uint32 {
	u, known := n.number[id]
	if !known {
		id, u = strings.Clone(id), uint32(len(n.ids))
		n.number[id], n.ids, n.declared = u, append(n.ids, id), append(n.declared, false)
		n.nodes = len(n.ids)
	}
	return u
}

func (n *roster) declare(id string, has attributes) error {
	u := n.node(id)
	switch {
	case id == "":
		return fmt.Errorf("a node has no id; give it one")
	case n.declared[u]:
		return fmt.Errorf("a second node has the id %.60q; give each its own", id)
	case n.nodes >= graph.MaxNodes-2:
		return fmt.Errorf("there are over %d nodes, which is the limit; split the graph", n.nodes)
	}
	n.declared[u] = true
	n.keep(u, has)
	return n.step()
}

func (n *roster) keep(u uint32, has attributes) {
	for name, value := range has {
		if u == 0 {
			n.others = append(n.others, name)
		}
		if value = strings.TrimSpace(value); value != "" && (name == "label" || name == "name" || strings.EqualFold(name, n.opt.Name)) {
			if n.values[name] == nil {
				n.values[name] = map[uint32]string{}
			}
			n.values[name][u] = strings.Clone(value)
		}
	}
}

func (n *roster) link(source, target, weight string, directed bool) error {
	if source == "" || target == "" {
		return fmt.Errorf("an edge lacks a source or a target; give it both")
	}
	return n.add(n.node(source), n.node(target), weight, directed)
}

// checkEnds fails on the first edge that ends on no declared node, unless none is declared.
func (n *roster) checkEnds() error {
	if !slices.Contains(n.declared, true) {
		return nil
	}
	for _, e := range n.doc.Edges {
		for _, u := range []uint32{e.From, e.To} {
			if !n.declared[u] {
				n.line = int(e.Line)
				return fmt.Errorf("the edge ends on %.60q, and no node has that id; add the node, or correct the edge", n.ids[u])
			}
		}
	}
	return nil
}

// name names the nodes by the attribute that the user chose. With none, it takes the
// first of the usual ones in which all nodes differ, or else their ids.
func (n *roster) name(usual ...string) error {
	n.doc.Names, n.doc.NamedBy = n.ids, "id"
	chosen := strings.ToLower(n.opt.Name)
	if chosen != "" {
		usual = []string{chosen}
	}
	for _, attribute := range usual {
		if n.values[attribute] == nil {
			continue
		}
		names, flaw := n.namesBy(attribute)
		if flaw == "" {
			n.doc.Names, n.doc.NamedBy = names, attribute
			return nil
		}
		if chosen != "" {
			return fmt.Errorf("--node-name %s: %s; correct that, or use --node-name id", n.opt.Name, flaw)
		}
		n.doc.NamedBy = "id, since " + flaw
	}
	if chosen != "" && chosen != "id" {
		return fmt.Errorf("--node-name: no node has the attribute %q; %s", n.opt.Name, suggest.Hint(n.opt.Name, append(n.others, "id")))
	}
	return nil
}

func (n *roster) namesBy(attribute string) (names []string, flaw string) {
	seen := make(map[string]bool, len(n.ids))
	for u, id := range n.ids {
		name := n.values[attribute][uint32(u)]
		switch {
		case name == "":
			return nil, fmt.Sprintf("node %.60q has no %s", id, attribute)
		case seen[name]:
			return nil, fmt.Sprintf("two nodes have the %s %.60q", attribute, name)
		}
		seen[name], names = true, append(names, name)
	}
	return names, ""
}
