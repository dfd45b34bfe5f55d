package edgefile

import (
	"context"
	"slices"
	"strings"

	"github.com/venngraph/venn/engine/graph"
)

// Side describes the nodes of one column of a bipartite file.
type Side struct {
	// Label is the column's title. It is "source" or "target" unless the two columns have different titles.
	Label string
	Nodes int64
}

// CountSides is like [Count] with [Options.Bipartite] set, but counts the nodes of the source column and those of the
// target column apart.
func CountSides(
	ctx context.Context, path string, opt Options,
) (counts [2]Side, edges int64, rules graph.Rules, err error) {
	opt.Bipartite = true
	err = withSource(ctx, path, opt, weightsOnRequest, func(source edgeSource) error {
		edges, err = countEdges(ctx, source)
		counts = source.sides().count()
		rules = source.rules()
		return err
	})
	return counts, edges, rules, err
}

// side is the column that a node of a bipartite file is from.
type side uint8

const (
	sourceSide side = iota
	targetSide
)

// sides divides the nodes of an edgeSource in two.
type sides struct {
	labels [2]string // by side
	of     []side    // by node
	// declaredBy, if not empty, quotes what in the file says that it has two sides.
	declaredBy string
}

// untitledSides are the labels of two columns that their titles do not tell apart.
var untitledSides = [2]string{"source", "target"}

// sideLabels returns the labels of two columns with these titles.
func sideLabels(source, target string) [2]string {
	if source == target || strings.TrimSpace(source) == "" || strings.TrimSpace(target) == "" {
		return untitledSides
	}
	return [2]string{source, target}
}

func (s *sides) count() [2]Side {
	counts := [2]Side{{Label: s.labels[sourceSide]}, {Label: s.labels[targetSide]}}
	for _, column := range s.of {
		counts[column].Nodes++
	}
	return counts
}

// sortKeys is like the function sortKeys, but sorts each side on its own, and also returns the label of each key. So
// the keys of one side can be numbers while those of the other are not.
func (s *sides) sortKeys(unsorted []graph.Key) (keys []graph.Key, labels []string, numbering []uint32) {
	var unsortedBySide [2][]graph.Key
	numbering = make([]uint32, len(unsorted)) // at first, each node's position in unsortedBySide
	for u, column := range s.of {
		numbering[u] = uint32(len(unsortedBySide[column]))
		unsortedBySide[column] = append(unsortedBySide[column], unsorted[u])
	}

	sources, sourceNumbering := sortKeys(unsortedBySide[sourceSide])
	targets, targetNumbering := sortKeys(unsortedBySide[targetSide])
	labels = make([]string, len(unsorted))
	for u, column := range s.of {
		if column == sourceSide {
			numbering[u] = sourceNumbering[numbering[u]]
		} else {
			numbering[u] = uint32(len(sources)) + targetNumbering[numbering[u]]
		}
		labels[numbering[u]] = s.labels[column]
	}
	return slices.Concat(sources, targets), labels, numbering
}
