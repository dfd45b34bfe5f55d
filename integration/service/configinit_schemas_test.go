package service

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/testkit/neotest"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

// shop has 40 customers in four groups, each of which orders from eight products of its own. It also has
// communities of the user's, under the names that Venn would use.
const shop = `
UNWIND range(0, 3) AS g
CREATE (category:Category), (community:Community)
FOREACH (p IN range(0, 7) | CREATE (:Product {sku: 8 * g + p})-[:PART_OF]->(category))
FOREACH (c IN range(0, 9) |
  CREATE (customer:Customer {id: 10 * g + c, communityId: g, customerByProductCommunityId: g})
  CREATE (customer)-[:IN_COMMUNITY]->(community)
  FOREACH (o IN range(0, 2) | CREATE (customer)-[:PLACED]->(:Order {number: c + 3 * o, shelf: g})));
MATCH (o:Order), (p:Product) WHERE p.sku / 8 = o.shelf AND (p.sku + o.number) % 8 < 3 CREATE (o)-[:CONTAINS]->(p);
`

// fraud has 1,100 clients, of whom the first 40 form rings of five. One type leads to two kinds of identifier,
// and the first 1,000 of its relationships show only one of them.
const fraud = `
UNWIND range(0, 1099) AS i CREATE (:Client {id: i})-[:HAS]->(:Email);
MATCH (c:Client) WITH CASE WHEN c.id < 40 THEN c.id / 5 ELSE c.id END AS ring, collect(c) AS clients
CREATE (phone:Phone), (ssn:SSN)
FOREACH (c IN clients | CREATE (c)-[:HAS]->(phone), (c)-[:HAS_SSN]->(ssn));
`

// graphRAG has entities in three groups, the text that they came from, and two levels of communities.
const graphRAG = `
CREATE (document:__Document__), (top:__Community__)
WITH document, top UNWIND range(0, 2) AS g
CREATE (community:__Community__)-[:PARENT_COMMUNITY]->(top), (community)-[:HAS_FINDING]->(:Finding)
CREATE (a:__Chunk__)-[:PART_OF]->(document), (b:__Chunk__)-[:PART_OF]->(document), (a)-[:NEXT_CHUNK]->(b)
FOREACH (i IN range(0, 7) |
  CREATE (e:__Entity__ {topic: g, i: i})-[:IN_COMMUNITY]->(community), (a)-[:HAS_ENTITY]->(e), (b)-[:HAS_ENTITY]->(e));
MATCH (a:__Entity__), (b:__Entity__) WHERE a.topic = b.topic AND a.i < b.i CREATE (a)-[:RELATED {weight: 2}]->(b);
`

// knowledgeGraph has 36 entities of three labels in four groups, 144 types, and a document that mentions them all.
const knowledgeGraph = `
CREATE (document:Document)
WITH document UNWIND range(0, 35) AS i
CREATE (document)-[:MENTIONS]->(e:$(['Person', 'Place', 'Event'][i % 3]) {i: i});
MATCH (a), (b) WHERE a.i / 9 = b.i / 9 AND a.i < b.i
CREATE (a)-[:$('FACT_' + toString(a.i) + '_' + toString(b.i))]->(b);
`

func TestConfigInitProposesWhatAPersonWould(t *testing.T) {
	tests := []struct {
		name   string
		script func(*testing.T) string
		jobs   []string
		found  int // how many communities were planted for the first job, or 0 if none were
	}{
		{
			name:   "Movies",
			script: movies,
			jobs:   []string{"actedIn: [Person] via [Movie] by [ACTED_IN]", "follows: [Person] via [] by [FOLLOWS]"},
		},
		{
			name:   "a shop",
			script: func(*testing.T) string { return shop },
			jobs:   []string{"customerByProduct: [Customer] via [Order Product] by [CONTAINS PLACED]"},
			found:  4,
		},
		{
			name:   "fraud",
			script: func(*testing.T) string { return fraud },
			jobs:   []string{"clientRings: [Client] via [Email Phone SSN] by [HAS HAS_SSN]"},
			found:  8,
		},
		{
			name:   "GraphRAG",
			script: func(*testing.T) string { return graphRAG },
			jobs:   []string{"entities: [__Entity__] via [] by []"},
			found:  3,
		},
		{
			name:   "a knowledge graph",
			script: func(*testing.T) string { return knowledgeGraph },
			jobs:   []string{"entities: [Event Person Place] via [] by []"},
			found:  4,
		},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			s := neotest.EmptyKeepingSchema(t)
			s.Script(t, test.script(t))
			file, jobs := initConfig(t, s)
			neotest.Same(t, "the jobs", describeJobs(jobs), test.jobs)

			for i, job := range jobs {
				found := s.Summary(t, "write", "--config", file, "--job", job.Name).CommunityCount
				if i == 0 && test.found > 0 && found != test.found {
					t.Errorf("job %s finds %d communities, want %d", job.Name, found, test.found)
				}
				members := s.Do(t, "MATCH (n)-->(:Community|VennCommunity {job: $job}) WHERE n.job IS NULL "+
					"UNWIND labels(n) AS label RETURN DISTINCT label ORDER BY label", neotest.Params{"job": job.Name})
				if got := slices.Concat(members...); fmt.Sprint(got) != fmt.Sprint(job.Source.Labels) {
					t.Errorf("the members of job %s have the labels %v, want %v", job.Name, got, job.Source.Labels)
				}
			}
		})
	}
}

func movies(t *testing.T) string {
	script, err := os.ReadFile(testgraph.Public(t, "cypher/movies.cypher"))
	neotest.Require(t, err)
	return string(script)
}

// initConfig writes a configuration file, which must be valid, and returns its path and its jobs.
func initConfig(t *testing.T, s *neotest.Server) (file string, jobs []config.Job) {
	t.Helper()
	file = filepath.Join(t.TempDir(), "venn.yaml")
	s.Venn(t, "config", "init", file).OK()
	s.Venn(t, "config", "check", file).OK()

	text, err := os.ReadFile(file)
	neotest.Require(t, err)
	t.Logf("%s", text)
	var parsed struct{ Jobs []config.Job }
	neotest.Require(t, yaml.Unmarshal(text, &parsed))
	return file, parsed.Jobs
}

func describeJobs(jobs []config.Job) []string {
	var lines []string
	for _, job := range jobs {
		via, types := slices.Sorted(slices.Values(job.Source.Via)), slices.Sorted(slices.Values(job.Source.Types))
		// The number in a name depends on the properties that earlier tests have given the shared server.
		name := strings.TrimRight(job.Name, "0123456789")
		lines = append(lines, fmt.Sprintf("%s: %v via %v by %v", name, job.Source.Labels, via, types))
	}
	return lines
}

func TestConfigInitSharesOnlyVennsOwnNames(t *testing.T) {
	s := neotest.EmptyKeepingSchema(t)
	list, _ := testgraph.Planted(1, 2)
	s.Load(t, list, "MET")
	s.Summary(t, "write", "--label", "Node", "--type", "MET", "--job", "met")

	// Each change is made on top of the one before.
	for _, test := range []struct{ change, label string }{
		{"RETURN 1", ""},
		{"CREATE (:Community)", "VennCommunity"},
		{"CREATE (:Shape)-[:VENN_OVERLAPS]->(:Shape)", "VennCommunity2"},
	} {
		s.Do(t, test.change)
		file, jobs := initConfig(t, s)
		neotest.Same(t, "the jobs", describeJobs(jobs), []string{"met: [Node] via [] by [MET]"})
		if jobs[0].Name == "met" {
			t.Errorf("after %s, the job has the name of a stored one", test.change)
		}
		if write := jobs[0].Write; write.Mode != "both" || write.CommunityLabel != test.label {
			t.Fatalf("after %s, the job writes %s with the label %q, want both with %q",
				test.change, write.Mode, write.CommunityLabel, test.label)
		}
		s.Summary(t, "write", "--config", file, "--job", jobs[0].Name)
	}
}

func TestAnIsolatedProjectionSaysWhereItsTypeLeads(t *testing.T) {
	s := neotest.EmptyKeepingSchema(t)
	s.Script(t, shop)
	source := []string{"--label", "Customer", "--type", "PLACED"}
	const hint = "PLACED leads from Customer to Order; add --via Order to group Customer nodes " +
		"by the Order nodes that they share, or --label Order to group both"

	if got := s.Summary(t, append([]string{"stats"}, source...)...); !neotest.Warned(got.Warnings, hint) {
		t.Errorf("the warnings are %s, want %q", strings.Join(got.Warnings, "\n"), hint)
	}
	s.Venn(t, append([]string{"write", "--write", "properties", "--prefix", "p"}, source...)...).
		Fails(neotest.ExitFailed, hint)
}
