//go:build linux

package bench

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/testkit/neotest"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

// BenchmarkNightly adds relationships to com-dblp in Neo4j, and runs `venn write` after each addition.
func BenchmarkNightly(b *testing.B) {
	g := testgraph.Load(b, "real/com-dblp")
	s := serverWith(b, "real/com-dblp")

	rng := rand.New(rand.NewPCG(*drawSeed, 0))
	table := "\n| Levels | Relationships added | Nodes rewritten, median | Most | Communities changed, median | " +
		"Computing / fresh | Seconds of the command |\n|--:|--:|--:|--:|--:|--:|--:|\n"
	for _, levels := range []string{"1", "8"} {
		b.Run("levels="+levels, func(b *testing.B) {
			s.Do(b, "MATCH ()-[r:LINK]->() WHERE r.added DELETE r")
			write := neotest.OnLinks("write", "--levels", levels)
			fresh := s.Summary(b, append(slices.Clone(write), "--fresh", "--replace")...)
			for _, step := range []struct{ edges, nights int }{{1, 11}, {100, 3}, {10_000, 3}} {
				var nodes, communities, ratios, seconds []float64
				for range step.nights {
					before := storedDigests(b, s)
					addRelationships(b, s, g.Keyed, step.edges, rng)
					seconds = append(seconds, timed(func() {
						summary := s.Summary(b, write...)
						nodes = append(nodes, float64(summary.NodesChanged))
						ratios = append(ratios, float64(summary.ComputeMillis)/float64(fresh.ComputeMillis))
					}))
					communities = append(communities, float64(len(changedIDs(before, storedDigests(b, s)))))
				}
				table += fmt.Sprintf("| %s | %d | %.0f | %.0f | %.0f | %.2f | %.1f |\n", levels, step.edges,
					median(nodes), slices.Max(nodes), median(communities), median(ratios), median(seconds))
			}
			hideTimePerOp(b)
		})
	}
	fmt.Println(table)
}

// addRelationships links pairs of nodes that g does not. Half of the draws
// take a pair that has a neighbour in common, and the others take any pair.
func addRelationships(b *testing.B, s *neotest.Server, g *graph.Keyed, count int, rng *rand.Rand) {
	const create = `UNWIND $pairs AS pair MATCH (a:Node {id: toInteger(pair[0])}), (b:Node {id: toInteger(pair[1])})
		CREATE (a)-[:LINK {added: true}]->(b)`
	neighbourOf := func(u uint32) uint32 {
		neighbours, _ := g.Out(u)
		return neighbours[rng.IntN(len(neighbours))]
	}
	var pairs [][]string
	for len(pairs) < count {
		u, v := rng.Uint32N(uint32(g.NodeCount())), rng.Uint32N(uint32(g.NodeCount()))
		if rng.IntN(2) == 0 {
			v = neighbourOf(neighbourOf(u))
		}
		if neighbours, _ := g.Out(u); u != v && !slices.Contains(neighbours, v) {
			pairs = append(pairs, []string{g.Keys[u].Text, g.Keys[v].Text})
		}
	}
	s.Do(b, create, neotest.Params{"pairs": pairs})
}
