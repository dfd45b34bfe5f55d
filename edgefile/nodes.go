package edgefile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/venngraph/venn/engine/graph"
)

// Nodes has what a file of communities calls the nodes of a graph. Each slice has one entry for each node, or is nil.
type Nodes struct {
	Keys []graph.Key
	// Labels, if not nil, says that a key is unique only within its label, as in [graph.Keyed].
	Labels []string
	// Captions, if not nil, are names for people to read. They are written, and play no part in reading.
	Captions []string
}

func (n Nodes) check() error {
	fits := func(texts []string) bool { return texts == nil || len(texts) == len(n.Keys) }
	if !fits(n.Labels) || !fits(n.Captions) {
		return fmt.Errorf("there are %d labels and %d captions for %d keys; give one for each key, or nil",
			len(n.Labels), len(n.Captions), len(n.Keys))
	}
	return nil
}

// label returns the label of node u, which is empty if the nodes have none.
func (n Nodes) label(u int) string {
	if u >= len(n.Labels) {
		return ""
	}
	return n.Labels[u]
}

// labelMark stands between a label and a key.
const labelMark = "="

func qualifiedName(label, key string) string {
	return label + labelMark + key
}

// What a search of a nodeIndex returns in place of a node. Neither is below graph.MaxNodes.
const (
	noNode       uint32 = math.MaxUint32
	severalNodes uint32 = math.MaxUint32 - 1
)

// keyIndex has the node of each key, or severalNodes.
type keyIndex map[string]uint32

func (index keyIndex) add(key string, u uint32) {
	if _, taken := index[key]; taken {
		u = severalNodes
	}
	index[key] = u
}

func (index keyIndex) find(key string) uint32 {
	if u, known := index[key]; known {
		return u
	}
	return noNode
}

// addUnicodeForms makes the entry of a name answer to the name's other Unicode form too, unless that has an entry of
// its own. macOS writes an accent apart from its letter.
func addUnicodeForms[V uint32 | keyIndex](entries map[string]V, name string) {
	for _, form := range []norm.Form{norm.NFC, norm.NFD} {
		other := form.String(name)
		if other == name {
			continue
		}
		if _, taken := entries[other]; !taken {
			entries[other] = entries[name]
		}
	}
}

// nodeIndex finds nodes by the names that a file of communities gives them.
type nodeIndex struct {
	byKey   keyIndex
	byLabel map[string]keyIndex // empty if the nodes have no labels
}

func newNodeIndex(n Nodes) *nodeIndex {
	index := &nodeIndex{byKey: make(keyIndex, len(n.Keys)), byLabel: map[string]keyIndex{}}
	for u, key := range n.Keys {
		index.byKey.add(key.Text, uint32(u))
	}
	for u, label := range n.Labels {
		if index.byLabel[label] == nil {
			index.byLabel[label] = keyIndex{}
		}
		index.byLabel[label].add(n.Keys[u].Text, uint32(u))
	}

	// The exact names are all in place by now, so no other form can displace one.
	for _, key := range n.Keys {
		addUnicodeForms(index.byKey, key.Text)
	}
	for u, label := range n.Labels {
		addUnicodeForms(index.byLabel, label)
		addUnicodeForms(index.byLabel[label], n.Keys[u].Text)
	}
	return index
}

func (index *nodeIndex) hasLabels() bool {
	return len(index.byLabel) > 0
}

func (index *nodeIndex) hasLabel(label string) bool {
	return index.byLabel[label] != nil
}

// findLabelled returns the node with a label and a key, or noNode or severalNodes.
func (index *nodeIndex) findLabelled(label, key string) uint32 {
	return index.byLabel[label].find(key)
}

// find returns the node that a name stands for, as a key or else as LABEL=KEY, or noNode or severalNodes.
func (index *nodeIndex) find(name string) uint32 {
	found := index.byKey.find(name)
	if found != noNode || !strings.Contains(name, labelMark) {
		return found
	}

	// Both a label and a key may hold the mark, so every label is tried.
	for label, keys := range index.byLabel {
		key, hasLabel := strings.CutPrefix(name, label+labelMark)
		if !hasLabel || keys.find(key) == noNode {
			continue
		}
		if found != noNode {
			return severalNodes
		}
		found = keys.find(key)
	}
	return found
}

// ambiguityError returns the error for a name that fits several nodes.
func (index *nodeIndex) ambiguityError(name string) error {
	var choices []string
	listed := map[uint32]bool{} // a label's Unicode forms lead to the same node
	for _, label := range slices.Sorted(maps.Keys(index.byLabel)) {
		if u := index.findLabelled(label, name); u != noNode && !listed[u] {
			listed[u] = true
			choices = append(choices, fmt.Sprintf("%.*q", maxEcho, qualifiedName(label, name)))
		}
	}

	if len(choices) < 2 {
		return fmt.Errorf("%.*q names several nodes; give each row a key and, in a column named label, its label",
			maxEcho, name)
	}
	return fmt.Errorf("%.*q is the key of nodes with different labels; write %s",
		maxEcho, name, strings.Join(choices, " or "))
}
