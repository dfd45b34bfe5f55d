//go:build linux

package bench

import (
	"maps"
	"slices"
	"testing"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/internal/testkit/neotest"
	"github.com/venngraph/venn/job"
)

// plainRead is the baseline for reading. It fetches nodes and keys in blocks,
// and then edges in pages, on one connection.
func plainRead(b *testing.B, s *neotest.Server) {
	const (
		nodeBlocks = "MATCH (n:Node) RETURN id(n) / 8192, collect(id(n)), collect(n.id)"
		edgePage   = "UNWIND $ids AS i MATCH (a)-[r:LINK]->(b) WHERE id(a) = i RETURN collect(id(a)), collect(id(b))"
	)
	for _, block := range s.Do(b, nodeBlocks) {
		s.Do(b, edgePage, neotest.Params{"ids": integers(block[1])})
	}
}

// plainWrite is the baseline for writing. It gives each node three properties and one
// relationship, by element id, in batches on one connection, and then undoes that.
// communityOf has each node's community, by key. Creating the community nodes is not timed.
func plainWrite(b *testing.B, s *neotest.Server, communityOf map[int64]int64) (seconds float64) {
	const (
		batchSize         = 10_000
		createCommunities = "UNWIND range(0, $last) AS id CREATE (c:Plain) RETURN id, elementId(c)"
		writeBatch        = `UNWIND range(0, size($from) - 1) AS i
			MATCH (n) WHERE elementId(n) = $from[i] MATCH (c) WHERE elementId(c) = $to[i]
			SET n.plainId = $ids[i], n.plainIds = [$ids[i]], n.plainCoefficients = [1.0]
			CREATE (n)-[:PLAIN {coefficient: 1.0}]->(c)`
	)
	lastID := slices.Max(slices.Collect(maps.Values(communityOf)))
	communityNode := map[int64]string{}
	for _, row := range s.Do(b, createCommunities, neotest.Params{"last": lastID}) {
		communityNode[row[0].(int64)] = row[1].(string)
	}
	nodes := s.Do(b, "MATCH (n:Node) RETURN n.id, elementId(n) ORDER BY n.id")

	seconds = timed(func() {
		for batch := range slices.Chunk(nodes, batchSize) {
			var from, to []string
			var ids []int64
			for _, node := range batch {
				id := communityOf[node[0].(int64)]
				from = append(from, node[1].(string))
				to = append(to, communityNode[id])
				ids = append(ids, id)
			}
			s.Do(b, writeBatch, neotest.Params{"from": from, "to": to, "ids": ids})
		}
	})

	s.Do(b, "MATCH (c:Plain) CALL (c) { DETACH DELETE c } IN TRANSACTIONS OF 200 ROWS")
	s.Do(b, `MATCH (n:Node) CALL (n) { REMOVE n.plainId, n.plainIds, n.plainCoefficients }
		IN TRANSACTIONS OF 10000 ROWS`)
	return seconds
}

// primaryCommunities returns the stored communityId of each node, by key, or 0 if it has none.
func primaryCommunities(b *testing.B, s *neotest.Server) map[int64]int64 {
	communityOf := map[int64]int64{}
	for _, row := range s.Do(b, "MATCH (n:Node) RETURN n.id, coalesce(n.communityId, 0)") {
		communityOf[row[0].(int64)] = row[1].(int64)
	}
	return communityOf
}

// timings has the seconds of each repetition of some steps, by the step's name.
type timings map[string][]float64

func (t timings) add(step string, seconds float64) { t[step] = append(t[step], seconds) }

func (t timings) best(step string) float64 { return slices.Min(t[step]) }

// BenchmarkDBLP runs the main job on com-dblp. Each figure is the best of a few
// runs on a warm server, except memory, which is the worst.
func BenchmarkDBLP(b *testing.B) {
	s := serverWith(b, "real/com-dblp")
	s.Expect(b, "RETURN COUNT { (:Node) }, COUNT { ()-[:LINK]->() }", "[[317080 1049866]]") // as published

	times := timings{}
	timeReads(b, s, times)
	peakMB := timeWrites(b, s, times)

	for step := range times {
		b.ReportMetric(times.best(step), step+"-s")
	}
	b.ReportMetric(times.best("read")/times.best("plain-read"), "read/plain")
	b.ReportMetric(times.best("write")/times.best("plain-write"), "write/plain")
	b.ReportMetric(times.best("rerun")/times.best("first-run"), "rerun/first")
	b.ReportMetric(peakMB, "peak-MB")
	hideTimePerOp(b)
}

// timeReads adds the steps "plain-read" and "read", which take turns.
func timeReads(b *testing.B, s *neotest.Server, times timings) {
	db, err := adapter.Connect(b.Context(), s.Connection(), "bench")
	neotest.Require(b, err)
	defer db.Close(b.Context())
	source := adapter.Source{Labels: []string{"Node"}, Types: []string{"LINK"}, Key: "id"}
	for range 5 {
		times.add("plain-read", timed(func() { plainRead(b, s) }))
		times.add("read", timed(func() {
			_, err := db.Project(b.Context(), source)
			neotest.Require(b, err)
		}))
	}
}

// timeWrites adds the whole commands "first-run" and "rerun", the first run's
// phase "write", and "plain-write". It returns the peak memory of all the commands.
func timeWrites(b *testing.B, s *neotest.Server, times timings) (peakMB float64) {
	runCommand := func(step string) (summary job.Summary) {
		times.add(step, timed(func() {
			p := s.Venn(b, neotest.OnLinks("write", "--format", "json")...)
			peakMB = max(peakMB, awaitPeakMB(p))
			summary = p.Summary()
		}))
		return summary
	}
	for round := range 2 {
		first := runCommand("first-run")
		times.add("write", millisToSeconds(first.WriteMillis))
		for range 2 {
			if rerun := runCommand("rerun"); rerun.NodesChanged != 0 {
				b.Fatalf("a rerun changed %d nodes", rerun.NodesChanged)
			}
		}
		if round == 0 {
			s.Check(b, neotest.Result{})
		}

		communityOf := primaryCommunities(b, s)
		s.Venn(b, "clean").OK()
		times.add("plain-write", plainWrite(b, s, communityOf))
	}
	return peakMB
}
