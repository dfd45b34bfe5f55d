package via

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// useDefault chooses the method from the shape of the graph.
func (p *Plan) useDefault(ctx context.Context, s *sides, opt Options) error {
	shape := newShape(p.Shared, s.members)
	likeRatings, err := shape.likeRatings(ctx)
	if err != nil {
		return err
	}
	if likeRatings && p.Among.EdgeCount() == 0 && opt.Similarity != noSimilarity {
		if s.weighted {
			opt.Similarity = cosine
		}
		return p.usePairs(ctx, s, opt)
	}

	staples, err := shape.staples(ctx)
	if err != nil {
		return err
	}
	if len(staples) > 0 {
		p.warnOfStaples(s, staples, opt)
	}
	kept := slices.Clone(s.shared)
	for _, x := range slices.Concat(staples, p.repeats(s.shared)) {
		kept[x].row = row{}
	}
	return p.useTwoSides(ctx, s, slices.DeleteFunc(kept, viaNode.joinsNobody))
}

// repeats returns the indices of the via nodes that repeat an earlier one in a closed ring, whose members share the
// same via nodes and nothing else. Such a ring has no parts. With one via node left it is a star, and so
// an algorithm cannot split it into one part for each via node, as it otherwise may in a very small graph.
func (p *Plan) repeats(nodes []viaNode) (repeats []int) {
	for first, end := 0, 0; first < len(nodes); first = end {
		for end < len(nodes) && nodes[end].equal(nodes[first].row) {
			end++
		}
		hasOtherEdges := func(u uint32) bool {
			viaNodes, _ := p.Shared.Out(u)
			return len(viaNodes) > end-first || !p.Among.Isolated(u)
		}
		if slices.ContainsFunc(nodes[first].members, hasOtherEdges) {
			continue
		}
		for x := first + 1; x < end; x++ {
			repeats = append(repeats, x)
		}
	}
	return repeats
}

func (p *Plan) warnOfStaples(s *sides, staples []int, opt Options) {
	const maxNamed = 3
	var names []string
	for _, x := range staples[:min(len(staples), maxNamed)] {
		names = append(names, fmt.Sprintf("%s (joins %d)", opt.name(s.shared[x].origin), len(s.shared[x].members)))
	}
	list := strings.Join(names, ", ")
	if len(staples) > maxNamed {
		list += fmt.Sprintf(" and %d more", len(staples)-maxNamed)
	}
	p.warn("left out via nodes that join many nodes with nothing else in common: %s; "+
		"a node that shares only these is in no community", list)
}
