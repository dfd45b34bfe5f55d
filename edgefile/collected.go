package edgefile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

// What a file of communities takes in memory, in bytes. The figures add up the lists and maps, with their spare room.
const (
	bytesPerName       = 80  // in a map, besides its text
	bytesPerField      = 40  // while its line is split
	bytesPerMembership = 80  // here, in the builder, and in the cover
	bytesPerCommunity  = 200 // in the builder, in the cover, and in the measures
	// admitStep is how much the memory may grow between two checks.
	admitStep = 1 << 20
)

// collected holds the memberships that a file of communities has given so far, and counts its memory.
type collected struct {
	keys           []graph.Key
	nodes, skipped *nodeIndex
	opt            CoverOptions

	memberships []membership
	distinct    int              // how many there were when repeats were last dropped
	communities map[string]int64 // a number for each label of a community
	unknown     map[string]bool  // the names that are no node
	skippedAny  bool             // the file names one of the skipped nodes

	bytes, admitted int64
}

type membership struct {
	node        uint32
	community   int64
	coefficient float64
}

func newCollected(n Nodes, opt CoverOptions) *collected {
	return &collected{
		keys: n.Keys, nodes: newNodeIndex(n), skipped: newNodeIndex(opt.Skip), opt: opt,
		communities: map[string]int64{}, unknown: map[string]bool{},
		bytes: bytesPerName * int64(len(n.Keys)+len(opt.Skip.Keys)),
	}
}

// hold counts memory that is kept until the cover is built, and fails if that is too much.
func (c *collected) hold(bytes int) error {
	c.bytes += int64(bytes)
	if c.bytes <= c.admitted {
		return nil
	}
	c.admitted = c.bytes + admitStep
	return c.admitBeside(0)
}

// admitBeside fails unless there is room for so much more memory, for a moment.
func (c *collected) admitBeside(bytes int64) error {
	if c.opt.Admit == nil {
		return nil
	}
	return c.opt.Admit(c.bytes + bytes)
}

// admitFields fails unless there is room to split a line.
func (c *collected) admitFields(text string, separator byte) error {
	if len(text) < admitStep/bytesPerField {
		return nil
	}
	fields := strings.Count(text, string(separator))
	if separator == spaces {
		fields += strings.Count(text, "\t")
	}
	const copies = 3 // as it was read, and as text
	return c.admitBeside(copies*int64(len(text)) + bytesPerField*int64(fields))
}

// respelled returns the name of a node that a tool has written with extra quotes, or like 2.0. It returns any other
// name as it is.
func (c *collected) respelled(name string) string {
	other, _ := cell.CutQuotes(name)
	other, _ = cell.CutZeroFraction(other)
	if other == name || c.hasName(name) || !c.hasName(other) {
		return name
	}
	return other
}

func (c *collected) hasName(name string) bool {
	return c.nodes.find(name) != noNode || c.skipped.find(name) != noNode
}

// isNode reports whether a name fits any node, even a skipped one.
func (c *collected) isNode(name string) bool {
	return c.hasName(c.respelled(name))
}

// community returns the number of the community with a label.
func (c *collected) community(label string) (int64, error) {
	number, seen := c.communities[label]
	if seen {
		return number, nil
	}
	number = int64(len(c.communities))
	c.communities[strings.Clone(label)] = number
	return number, c.hold(bytesPerCommunity + 2*(bytesPerName+len(label)))
}

// eachCommunity calls add with the position of each label, and the number of its community.
func (c *collected) eachCommunity(labels []string, add func(position int, community int64) error) error {
	for position, label := range labels {
		community, err := c.community(label)
		if err != nil {
			return err
		}
		if err := add(position, community); err != nil {
			return err
		}
	}
	return nil
}

// labels returns those of the communities, in the order of the file.
func (c *collected) labels() []graph.Key {
	labels := make([]graph.Key, len(c.communities))
	for label, number := range c.communities {
		labels[number].Text = label
	}
	return labels
}

// add puts the node with a name in a community, or notes that no node has that name.
func (c *collected) add(name string, community int64, coefficient float64) error {
	name = c.respelled(name)
	switch u := c.nodes.find(name); {
	case u == severalNodes:
		return c.nodes.ambiguityError(name)
	case u != noNode:
		return c.addNode(u, community, coefficient)
	case c.skipped.find(name) != noNode:
		c.skippedAny = true
	case name != "":
		return c.addUnknown(name)
	}
	return nil
}

// addLabelled is add for a row that gives a label beside the key.
func (c *collected) addLabelled(label, key string, community int64, coefficient float64) error {
	key = c.respelled(key)
	switch u := c.nodes.findLabelled(label, key); {
	case u == severalNodes:
		return c.nodes.ambiguityError(key)
	case u != noNode:
		return c.addNode(u, community, coefficient)
	case c.skipped.findLabelled(label, key) != noNode:
		c.skippedAny = true
	case label == "" || !c.nodes.hasLabels():
		return c.add(key, community, coefficient)
	case key != "":
		return c.addUnknown(qualifiedName(label, key))
	}
	return nil
}

func (c *collected) addUnknown(name string) error {
	if c.unknown[name] {
		return nil
	}
	c.unknown[strings.Clone(name)] = true
	return c.hold(bytesPerName + len(name))
}

// addNode adds a membership. Whenever their number has doubled, it drops those that repeat.
func (c *collected) addNode(u uint32, community int64, coefficient float64) error {
	c.memberships = append(c.memberships, membership{node: u, community: community, coefficient: coefficient})
	if len(c.memberships) >= 2*c.distinct+checkEvery {
		c.dropRepeats()
	}
	return c.hold(bytesPerMembership)
}

// dropRepeats keeps the strongest membership of each node in each community, as cover.Builder would.
func (c *collected) dropRepeats() {
	slices.SortFunc(c.memberships, func(a, b membership) int {
		if a.node != b.node {
			return cmp.Compare(a.node, b.node)
		}
		return cmp.Or(cmp.Compare(a.community, b.community), cmp.Compare(b.coefficient, a.coefficient))
	})
	before := len(c.memberships)
	c.memberships = slices.CompactFunc(c.memberships, func(a, b membership) bool {
		return a.node == b.node && a.community == b.community
	})
	c.distinct = len(c.memberships)
	c.bytes -= bytesPerMembership * int64(before-c.distinct)
}

func (c *collected) build() *cover.Cover {
	var builder cover.Builder
	builder.Grow(len(c.memberships))
	for _, m := range c.memberships {
		builder.Add(m.node, m.community, m.coefficient)
	}
	c.memberships = nil
	return builder.Build(len(c.keys), 1)
}
