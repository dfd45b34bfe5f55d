package edgefile

import (
	"fmt"
	"hash/maphash"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/engine/graph"
)

// Lookalikes returns one warning if some names differ only in letter case, Unicode form, spacing or a final full stop,
// or as 2.0 does from 2. Such names are often one node spelled in two ways, but the readers keep them apart.
func Lookalikes(keys []graph.Key) (warnings []string) {
	return Nodes{Keys: keys}.Lookalikes()
}

// Lookalikes is like the function [Lookalikes], but compares only the keys of nodes that have the same label.
func (n Nodes) Lookalikes() (warnings []string) {
	count, example := n.findLookalikes()
	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("names that look like another but were read as a node of their own: %d, such as %s; "+
		"if they are one node, spell them alike", count, example)}
}

// findLookalikes counts the keys that look like an earlier one, and quotes the first such pair.
func (n Nodes) findLookalikes() (count int, example string) {
	firstSpelling := map[foldedName]string{}
	for _, u := range n.possibleLookalikes() {
		key, folded := n.Keys[u], n.folded(u)
		first, seen := firstSpelling[folded]
		if !seen {
			firstSpelling[folded] = key.Text
			continue
		}

		if count == 0 {
			example = fmt.Sprintf("%+.*q and %+.*q", maxEcho, first, maxEcho, key.Text)
		}
		count++
	}
	return count, example
}

// foldedName is the same for two nodes that look alike.
type foldedName struct{ label, key string }

func (n Nodes) folded(u int) foldedName {
	return foldedName{label: n.label(u), key: foldName(n.Keys[u].Text)}
}

// possibleLookalikes returns, in order, the nodes whose folded name has the same hash as another's. A list of hashes
// takes a fraction of the time and memory that a map of all the names would.
func (n Nodes) possibleLookalikes() (nodes []int) {
	const nodeBits = 32
	seed := maphash.MakeSeed()
	var hashed []uint64 // a hash in the high bits, and its node in the low ones
	for u, key := range n.Keys {
		if !key.Number {
			hashed = append(hashed, maphash.Comparable(seed, n.folded(u))<<nodeBits|uint64(u))
		}
	}
	slices.Sort(hashed)

	for i, h := range hashed {
		sharesHash := func(j int) bool { return j >= 0 && j < len(hashed) && hashed[j]>>nodeBits == h>>nodeBits }
		if sharesHash(i-1) || sharesHash(i+1) {
			nodes = append(nodes, int(uint32(h)))
		}
	}
	slices.Sort(nodes)
	return nodes
}

// foldName removes the differences that Lookalikes disregards.
func foldName(name string) string {
	name = strings.ToLower(norm.NFKC.String(name))
	name = strings.Join(strings.Fields(name), " ")
	name, _ = cell.CutZeroFraction(name)
	return strings.TrimSuffix(name, ".")
}
