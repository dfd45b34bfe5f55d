package published

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/suggest"
)

// attributes are the values of one node or edge, by their names in lower case.
type attributes map[string]string

// nodeTable numbers the nodes of a file, and keeps the attributes that may name them. A node gets its number when it is
// first mentioned, because an edge may come before the declarations of its ends. Pajek and Matrix Market number their
// nodes themselves, so their parsers set ids and use the table only for names.
type nodeTable struct {
	*reader
	numbers  map[string]uint32 // by id
	ids      []string          // by number
	declared []bool            // by number; false for a node that only edges have mentioned

	nameCandidates  map[string]map[uint32]string // by attribute, and then by node
	firstAttributes []string                     // those of the first node, to suggest in a message
}

func newNodeTable(r *reader) *nodeTable {
	return &nodeTable{reader: r, numbers: map[string]uint32{}, nameCandidates: map[string]map[uint32]string{}}
}

// numberOf returns the number of the node with an id, and gives a new id the next number.
func (t *nodeTable) numberOf(id string) uint32 {
	if u, known := t.numbers[id]; known {
		return u
	}

	id = strings.Clone(id) // so that the table does not keep the whole line in memory
	t.hold(id)
	u := uint32(len(t.ids))
	t.numbers[id] = u
	t.ids = append(t.ids, id)
	t.declared = append(t.declared, false)
	t.nodes = len(t.ids)
	return u
}

// declare records the declaration of a node.
func (t *nodeTable) declare(id string, attrs attributes) error {
	u := t.numberOf(id)
	switch {
	case id == "":
		return errors.New("a node has no id; give it one")
	case t.declared[u]:
		return fmt.Errorf("a second node has the id %.60q; give each its own", id)
	case t.nodes >= graph.MaxNodes-2:
		return fmt.Errorf("there are over %d nodes, which is the limit; split the graph", t.nodes)
	}

	t.declared[u] = true
	t.openBytes = 0
	t.keepNameCandidates(u, attrs)
	return t.step()
}

// keepNameCandidates stores those attributes of node u that chooseNames may need.
func (t *nodeTable) keepNameCandidates(u uint32, attrs attributes) {
	for attribute, value := range attrs {
		if u == 0 {
			t.firstAttributes = append(t.firstAttributes, fmt.Sprintf("%.30s", attribute))
		}

		value = strings.TrimSpace(value)
		mayName := attribute == "label" || attribute == "name" || strings.EqualFold(attribute, t.opt.Name)
		if value == "" || !mayName {
			continue
		}
		if t.nameCandidates[attribute] == nil {
			t.nameCandidates[attribute] = map[uint32]string{}
		}
		t.nameCandidates[attribute][u] = strings.Clone(value)
		t.hold(value)
	}
}

// addEdgeByIDs is addEdge for ends that are given by their ids.
func (t *nodeTable) addEdgeByIDs(source, target, weight string, directed bool) error {
	if source == "" || target == "" {
		return errors.New("an edge lacks a source or a target; give it both")
	}
	t.openBytes = 0
	return t.addEdge(t.numberOf(source), t.numberOf(target), weight, directed)
}

// checkEdgeEnds fails on the first edge that ends on an undeclared node. A file that declares no nodes at all passes.
func (t *nodeTable) checkEdgeEnds() error {
	if !slices.Contains(t.declared, true) {
		return nil
	}

	for _, e := range t.doc.Edges {
		for _, u := range []uint32{e.From, e.To} {
			if t.declared[u] {
				continue
			}
			t.line = int(e.Line)
			return fmt.Errorf("the edge ends on %.60q, and no node has that id; add the node, or correct the edge",
				t.ids[u])
		}
	}
	return nil
}

// chooseNames sets the document's Names and NamedBy. If the user chose an attribute, it must name every node. If not,
// the names come from the first of the default attributes that does, or else they are the ids.
func (t *nodeTable) chooseNames(defaults ...string) error {
	t.doc.Names = t.ids
	t.doc.NamedBy = "id"
	if t.opt.Name != "" {
		return t.useChosenNames()
	}

	for _, attribute := range defaults {
		if t.nameCandidates[attribute] == nil {
			continue
		}
		err := t.useNames(attribute)
		if err == nil {
			break
		}
		t.doc.NamedBy = "id, since " + err.Error()
	}
	return nil
}

// keepIDs is chooseNames for a file whose ids may be names. It mentions an attribute that would name the nodes too.
func (t *nodeTable) keepIDs() error {
	if t.opt.Name != "" {
		return t.chooseNames()
	}
	namedBy := "id"
	for _, attribute := range []string{"label", "name"} {
		if t.nameCandidates[attribute] != nil && t.useNames(attribute) == nil && !slices.Equal(t.doc.Names, t.ids) {
			namedBy = fmt.Sprintf("id; --node-name %s gives names such as %.60q", attribute, t.doc.Names[0])
		}
	}
	t.doc.Names, t.doc.NamedBy = t.ids, namedBy
	return nil
}

// useChosenNames names the nodes by the attribute that the user chose.
func (t *nodeTable) useChosenNames() error {
	attribute := strings.ToLower(t.opt.Name)
	if t.nameCandidates[attribute] == nil {
		if attribute == "id" {
			return nil
		}
		hint := suggest.Hint(t.opt.Name, append(t.firstAttributes, "id"))
		return fmt.Errorf("--node-name: no node has the attribute %q; %s", t.opt.Name, hint)
	}

	if err := t.useNames(attribute); err != nil {
		return fmt.Errorf("--node-name %s: %w; correct that, or use --node-name id", t.opt.Name, err)
	}
	return nil
}

// useNames names the nodes by an attribute. It fails, and changes nothing, unless each node has a value of its own.
func (t *nodeTable) useNames(attribute string) error {
	names := make([]string, len(t.ids))
	seen := make(map[string]bool, len(t.ids))
	for u, id := range t.ids {
		name := t.nameCandidates[attribute][uint32(u)]
		if name == "" {
			return fmt.Errorf("node %.60q has no %s", id, attribute)
		}
		if seen[name] {
			return fmt.Errorf("two nodes have the %s %.60q", attribute, name)
		}
		seen[name] = true
		names[u] = name
	}

	t.doc.Names = names
	t.doc.NamedBy = attribute
	return nil
}
