//go:build linux

package bench

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/internal/testkit/neotest"
	"github.com/venngraph/venn/internal/testkit/testgraph"
	"github.com/venngraph/venn/job"
	"github.com/venngraph/venn/sandbox"
)

// topJaccardQuery has the server find the ten films most like each film. To keep that within reach, it
// skips films with fewer than 30 ratings, and pairs with fewer than 10 raters in common. Venn skips none.
const topJaccardQuery = `
	MATCH (film:Movie) WITH film, COUNT { (film)<-[:RATED]-() } AS raters WHERE raters >= 30
	CALL (film, raters) {
		MATCH (film)<-[:RATED]-()-[:RATED]->(other)
		WITH other, raters, count(*) AS common WHERE common >= 10
		WITH other, toFloat(common) / (raters + COUNT { (other)<-[:RATED]-() } - common) AS jaccard
		ORDER BY jaccard DESC, other.id LIMIT 10
		RETURN other, jaccard
	}
	RETURN film AS source, other AS target, jaccard AS weight`

// BenchmarkViaRatings times the whole of `venn stats` on films that are linked by their raters: once with
// the pairs from Cypher, and once with --via. Each time is the best of a few turns on a warm server.
func BenchmarkViaRatings(b *testing.B) {
	s, err := neotest.Start(sandbox.Options{})
	neotest.Require(b, err)
	defer s.Stop(b)
	loadRatings(b, s)

	films := []string{"stats", "--label", "Movie", "--key", "id"}
	byVia := slices.Concat(films, strings.Fields("--via User --type RATED --similarity jaccard --top-k 10"))
	times := timings{}
	for range 3 {
		times.add("cypher", timed(func() { s.Summary(b, append(films, "--query", topJaccardQuery)...) }))
		var summary job.Summary
		times.add("via", timed(func() { summary = s.Summary(b, byVia...) }))
		times.add("via-read", millisToSeconds(summary.ReadMillis))
	}

	for step := range times {
		b.ReportMetric(times.best(step), step+"-s")
	}
	b.ReportMetric(times.best("via")/times.best("cypher"), "via/cypher")
	hideTimePerOp(b)
}

// loadRatings stores the MovieLens ratings as (:User)-[:RATED]->(:Movie).
func loadRatings(b *testing.B, s *neotest.Server) {
	names, err := os.ReadFile(testgraph.Public(b, "apps/recs-rated/names.tsv"))
	neotest.Require(b, err)
	var users []string
	for _, match := range regexp.MustCompile(`(?m)^(\d+)\tU\d+$`).FindAllStringSubmatch(string(names), -1) {
		users = append(users, match[1])
	}

	s.Venn(b, "import", testgraph.Public(b, "apps/recs-rated/edges.tsv")).OK()
	s.Do(b, "UNWIND $users AS id MATCH (n:Node {id: toInteger(id)}) SET n:User", neotest.Params{"users": users})
	s.Do(b, "MATCH (n:Node&!User) SET n:Movie")
	s.Do(b, `MATCH (user:User)
		CALL (user) { MATCH (user)-[link:LINK]-(film) CREATE (user)-[:RATED]->(film) DELETE link }
		IN TRANSACTIONS OF 50 ROWS`)
	s.Expect(b, "RETURN COUNT { (:User)-[:RATED]->(:Movie) }", "[[96421]]") // as published
}

// BenchmarkViaScale runs `venn stats` on a file of ten million purchases, one of whose products everybody
// buys. It compares the peak of the process with what `venn estimate` said.
func BenchmarkViaScale(b *testing.B) {
	shop := testgraph.Shop{
		Groups: 2000, Customers: 250, Products: 100, Purchases: 20, Overlap: 0.1, Stray: 0.1, Skew: 0.5, Staples: 1,
	}
	path := saveShop(b, shop)
	for name, flags := range map[string][]string{"default": nil, "jaccard": {"--similarity", "jaccard"}} {
		b.Run(name, func(b *testing.B) {
			flags := append(flags, "--via", "target")
			estimate := decodeOutput[job.Estimation](b,
				neotest.Launch(b, nil, append([]string{"estimate", "--file", path, "--format", "json"}, flags...)...))
			cost, summary := measureStats(b, path, flags...)

			b.ReportMetric(float64(summary.Via.RelationshipCount), "edges")
			b.ReportMetric(float64(summary.CommunityCount), "communities")
			b.ReportMetric(millisToSeconds(summary.ReadMillis)+cost.seconds, "seconds")
			b.ReportMetric(cost.peakMB, "peak-MB")
			b.ReportMetric(float64(estimate.MemoryBytes)/bytesPerMB/cost.peakMB, "estimate/peak")
			hideTimePerOp(b)
		})
	}
}

// saveShop writes a shop's purchases as an edge list, and returns its path.
func saveShop(b *testing.B, shop testgraph.Shop) string {
	list, _ := testgraph.Shoppers(1, shop)
	path := filepath.Join(b.TempDir(), "purchases.tsv")
	var rows []byte
	for _, edge := range list.Edges {
		rows = fmt.Appendf(rows, "%d\t%d\n", edge.From, edge.To)
	}
	neotest.Require(b, os.WriteFile(path, rows, 0o600))
	return path
}
