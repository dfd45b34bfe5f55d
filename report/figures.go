package report

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/dustin/go-humanize"
)

// figures describe the whole result, whatever part of it is drawn.
type figures struct {
	Headlines          []headline
	Sizes, Memberships []bar
}

type headline struct{ Figure, Words string }

type bar struct {
	Label, Count string
	Percent      float64 // of the longest
}

func comma(n int) string { return humanize.Comma(int64(n)) }

func plural(n int, one, many string) string {
	if n == 1 {
		return one
	}
	return many
}

// percent never rounds some to none, or most to all.
func percent(part, whole int) string {
	switch share := 100 * float64(part) / float64(max(whole, 1)); {
	case part > 0 && share < 1:
		return "under 1%"
	case part < whole && share > 99:
		return "over 99%"
	default:
		return fmt.Sprintf("%.0f%%", share)
	}
}

func figuresOf(c Content) (f figures) {
	nodes, count := c.Cover.NodeCount(), c.Cover.CommunityCount()
	const many = 6
	memberships, bySize := make([]int, many+1), make([]int, 33)
	inside := 0
	for u := range uint32(nodes) {
		in := c.Cover.Of(u)
		memberships[min(len(in), many)]++
		neighbours, _ := c.Graph.Out(u)
		for _, v := range neighbours {
			for _, m := range in {
				if (c.Graph.Directed() || u < v) && c.Cover.Has(v, m.Community) {
					inside++
					break
				}
			}
		}
	}
	size := func(community int) int { return len(c.Cover.Members(uint32(community))) }
	for community := range count {
		bySize[bits.Len(uint(size(community)))-1]++
	}
	several, edges := nodes-memberships[0]-memberships[1], int(c.Graph.EdgeCount())
	f.Headlines = []headline{{comma(count), fmt.Sprintf("%s among %s %s", plural(count, "community", "communities"), comma(nodes), plural(nodes, "node", "nodes"))}}
	if count > 0 {
		f.Headlines = append(f.Headlines,
			headline{comma(size(count / 2)), fmt.Sprintf("members in a typical one; the largest has %s", comma(size(0)))},
			headline{comma(several), fmt.Sprintf("%s in several communities (%s)", plural(several, "node is", "nodes are"), percent(several, nodes))})
	}
	if count > 0 && edges > 0 {
		f.Headlines = append(f.Headlines, headline{percent(inside, edges), fmt.Sprintf("of the %s relationships stay within a community", comma(edges))})
	}
	if none := memberships[0]; none > 0 {
		f.Headlines = append(f.Headlines, headline{comma(none), fmt.Sprintf("%s in no community (%s)", plural(none, "node is", "nodes are"), percent(none, nodes))})
	}
	f.Sizes = bars(bySize, func(i int) string { return plural(i+1, "1", comma(1<<i)+"–"+comma(2<<i-1)) })
	f.Memberships = bars(memberships, func(i int) string { return comma(i) + plural(many+1-i, " or more", "") })
	return f
}

// bars leaves out the empty ones at both ends.
func bars(counts []int, label func(int) string) (all []bar) {
	for i, count := range counts {
		if slices.Max(counts[:i+1]) > 0 && slices.Max(counts[i:]) > 0 {
			all = append(all, bar{label(i), comma(count), float64(1000*count/slices.Max(counts)) / 10})
		}
	}
	return all
}
