//go:build linux

package bench

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/internal/testkit/neotest"
	"github.com/venngraph/venn/internal/testkit/testgraph"
	"github.com/venngraph/venn/job"
)

// BenchmarkWriteMemory gives the peak memory of `venn write` on com-dblp, as a share of what `venn estimate`
// predicts. One estimate has to cover each kind of night, so each kind has a column.
func BenchmarkWriteMemory(b *testing.B) {
	g := testgraph.Load(b, "real/com-dblp")
	s := serverWith(b, "real/com-dblp")
	rng := rand.New(rand.NewPCG(*drawSeed, 0))

	fmt.Println("\n| Settings | Estimate, MB | First write | Unchanged | 10,000 new relationships | Another seed |")
	for _, settings := range []string{"--levels 1", "--levels 8", "--algorithm louvain"} {
		flags := slices.Concat(strings.Fields(settings), []string{"--workers", "2", "--format", "json"})
		estimate := decodeOutput[job.Estimation](b, s.Venn(b, neotest.OnLinks("estimate", flags...)...))
		estimateMB := float64(estimate.MemoryBytes) / bytesPerMB
		write := func(more ...string) (share float64) {
			p := s.Venn(b, neotest.OnLinks("write", slices.Concat(flags, more)...)...)
			peakMB := awaitPeakMB(p)
			p.OK()
			return peakMB / estimateMB
		}

		first := write()
		unchanged := write()
		addRelationships(b, s, g.Keyed, 10_000, rng)
		changed := write()
		reseeded := write("--seed", "2")
		fmt.Printf("| `%s` | %.0f | %.2f | %.2f | %.2f | %.2f |\n",
			settings, estimateMB, first, unchanged, changed, reseeded)

		s.Venn(b, "clean").OK()
		s.Do(b, "MATCH ()-[r:LINK]->() WHERE r.added DELETE r")
	}
	hideTimePerOp(b)
}
