package integration

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/testkit/neotest"
	"github.com/venngraph/venn/job"
	"github.com/venngraph/venn/report"
)

// These tests read the graph of testdata/casts.cypher, which has several labels and types.

// casts runs commands on that graph.
type casts struct {
	*neotest.Server
	t *testing.T
}

// start takes the arguments as one line, and then any that have spaces.
func (c casts) start(line string, more ...string) *neotest.Process {
	c.t.Helper()
	return c.Venn(c.t, append(strings.Fields(line), more...)...)
}

func (c casts) stats(flags string, more ...string) job.Summary {
	c.t.Helper()
	return c.start("stats --format json "+flags, more...).Summary()
}

// expectPrinted fails the test unless the output has each phrase, however wide the gaps between words are.
func (c casts) expectPrinted(p *neotest.Process, phrases ...string) (output string) {
	c.t.Helper()
	output = p.OK()
	for _, phrase := range phrases {
		if !strings.Contains(strings.Join(strings.Fields(output), " "), phrase) {
			c.t.Errorf("%q is not in:\n%.2000s", phrase, output)
		}
	}
	return output
}

func (c casts) expectSize(got job.Summary, nodes int, relationships int64) {
	c.t.Helper()
	if got.NodeCount != nodes || got.RelationshipCount != relationships {
		c.t.Errorf("%d nodes and %d relationships, want %d and %d",
			got.NodeCount, got.RelationshipCount, nodes, relationships)
	}
}

// actorsAndFilms selects two labels that share no key.
const actorsAndFilms = " --label Actor --label Film --type IN "

func TestSeveralKindsOfNode(t *testing.T) {
	s := neotest.EmptyKeepingSchema(t)
	s.Script(t, neotest.Fixture(t, "casts.cypher"))
	defer s.Script(t, "DROP CONSTRAINT actor_name;\nDROP CONSTRAINT film_title;\n")

	t.Run("people see names", func(t *testing.T) { casts{s, t}.testPeopleSeeNames() })
	t.Run("programs see element ids", func(t *testing.T) { casts{s, t}.testProgramsSeeElementIDs() })
	t.Run("keys and captions by label", func(t *testing.T) { casts{s, t}.testKeysAndCaptionsByLabel() })
	t.Run("around", func(t *testing.T) { casts{s, t}.testAround() })
	t.Run("leaving out", func(t *testing.T) { casts{s, t}.testLeavingOut() })
	t.Run("via", func(t *testing.T) { casts{s, t}.testVia() })
	t.Run("via in a query", func(t *testing.T) { casts{s, t}.testViaInAQuery() })
	t.Run("the report's Cypher", func(t *testing.T) { casts{s, t}.testTheReportsCypher() })
	t.Run("mistakes", func(t *testing.T) { casts{s, t}.testMistakes() })
	t.Run("odd names", func(t *testing.T) { casts{s, t}.testOddNames() })
}

func (c casts) testPeopleSeeNames() {
	table := c.expectPrinted(c.start("stream --exclude-type ATTENDED"),
		"node label community coefficient", "Actor 1 Actor", "Film 9 Film", "555-0100 Agent")
	elementID := c.Do(c.t, "MATCH (n:Agent) RETURN elementId(n)")[0][0].(string)
	if strings.Contains(table, elementID) {
		c.t.Errorf("the table shows an element id:\n%s", table)
	}
	c.expectPrinted(c.start("stream --label Actor --via Film --key id"), "node caption community", "1 Actor 1")
	c.expectPrinted(c.start("report --output -"), "the database", `"Actor 12"`, `"Film 7"`, `"555-0102"`)
}

func (c casts) testProgramsSeeElementIDs() {
	const stream = "stream --algorithm louvain --format csv" + actorsAndFilms
	csv := c.start(stream).OK()
	neotest.Same(c.t, "the output and the release's",
		strings.Fields(csv), strings.Fields(c.ReleasedVenn(c.t, strings.Fields(stream)...).OK()))

	// Both the element ids and the keys name the nodes in a file.
	byKey := c.start(stream + "--key Actor=name").OK()
	got := decodeOutput[job.Evaluation](c.t, c.Server, append(strings.Fields("evaluate"+actorsAndFilms),
		neotest.TempFile(c.t, "ids.csv", csv), "--truth", neotest.TempFile(c.t, "keys.csv", byKey))...)
	if got.Metrics["onmi"] != 1 || got.CommunityCount != 3 || len(got.Warnings) > 0 {
		c.t.Errorf("the two files should hold the same three communities: %+v", got)
	}
}

func (c casts) testKeysAndCaptionsByLabel() {
	const byID = actorsAndFilms + "--key Actor=id --key Film=id --algorithm louvain "
	c.expectPrinted(c.start("stream --format csv --caption name --caption Film=title"+byID),
		"node,community,coefficient,label,caption", ",1,Actor,Actor 1 ", ",1,Film,Film 1 ")
	c.expectPrinted(c.start("stream --format jsonl"+byID), `{"node":1,`, `"label":"Film"}`)
	c.expectPrinted(c.start("stream --format cover"+byID), "13 14 15 16 17 18 Film=7 Film=8 Film=9")

	// The plain key serves the other labels, and each plain caption those that lack the one before.
	const mixed = actorsAndFilms + "--key id --key Film=title --caption name --caption troupe"
	c.expectPrinted(c.start("stream --format csv"+mixed), ",Actor,Actor 1 ", "Film 9,", ",Film,2")

	// A key that is one label's leaves another label to its own.
	for _, p := range []*neotest.Process{
		c.start("stream --format csv --key name" + actorsAndFilms),
		c.start("around --format csv --key name"+actorsAndFilms, "Actor 13"),
	} {
		c.expectPrinted(p, "Actor 13,", "Film 7,", ",Film")
		if !strings.Contains(p.Log(), `nodes with the label "Film" lack the key "name", so they go by "title"`) {
			c.t.Errorf("no warning names the other key:\n%s", p.Log())
		}
	}

	// A file's names are looked up by each label's key.
	file := neotest.TempFile(c.t, "roles.csv", "Actor,Film\n1,1\n2,1\n3,2\n")
	located := "stream --format csv --algorithm components --caption name --caption title" +
		" --label Actor --label Film --key id --bipartite --file " + file
	c.expectPrinted(c.start(located), "1,0,1,Actor,Actor 1", "1,0,1,Film,Film 1")
	c.start(strings.Replace(located, "--bipartite", "--key Film=id", 1)).Fails(1, "which label's node")
}

func (c casts) testAround() {
	thirdCast := []string{"Actor 13", "Actor 14", "Actor 15", "Actor 16", "Actor 17", "Actor 18"}
	withFilms := append(slices.Clone(thirdCast), "Film 7", "Film 8", "Film 9")
	expectMembers := func(want []string, node, flags string) {
		c.t.Helper()
		var got job.Surroundings
		output := c.start("around --format json --caption name --caption title "+flags, node).OK()
		neotest.Require(c.t, json.Unmarshal([]byte(output), &got))
		if len(got.Communities) != 1 {
			c.t.Fatalf("around %s %s: want one community, got %s", node, flags, output)
		}
		neotest.Same(c.t, node+" "+flags, slices.Sorted(slices.Values(got.Communities[0].Captions)), want)
	}
	elementID := c.Do(c.t, "MATCH (n:Film {id: 8}) RETURN elementId(n)")[0][0].(string)

	expectMembers(withFilms, "Actor 13", actorsAndFilms)
	expectMembers(withFilms, "Film=Film 7", "--type IN")
	expectMembers(withFilms, elementID, actorsAndFilms)
	expectMembers(withFilms, "Film=7", "--key Actor=id --key id --exclude-label Agent --max-degree 17")
	expectMembers(withFilms, "Actor 13", "--exclude-type REPRESENTS --type-weight ATTENDED=0")
	expectMembers(thirdCast, "Actor 13", "--label Actor --via Film --type IN")
	c.start("around 7 --key Actor=id --key Film=id"+actorsAndFilms).Fails(1, `as in "Actor=7"`)
	c.start("around Gala --max-degree 17").Fails(1, "more than --max-degree 17")

	// A key that two constraints share need not be unique across their labels.
	c.Script(c.t, `CREATE CONSTRAINT actor_id FOR (a:Actor) REQUIRE a.id IS UNIQUE;
		CREATE CONSTRAINT film_id FOR (f:Film) REQUIRE f.id IS UNIQUE;`)
	defer c.Script(c.t, "DROP CONSTRAINT actor_id;\nDROP CONSTRAINT film_id;\n")
	c.expectPrinted(c.start("around Actor=1"+actorsAndFilms), "1 Actor 1 Actor", "1 Film 1 Film")
	c.expectPrinted(c.start("stream"+actorsAndFilms), "1 Actor 1 Actor", "1 Film 1 Film")
}

func (c casts) testLeavingOut() {
	const roles, attendances, agents = 57, 18, 18
	c.expectSize(c.stats("--exclude-label Agent"), 28, roles+attendances)
	c.expectSize(c.stats("--exclude-type IN --exclude-type ATTENDED"), 31, agents)
	const withAgents = "MATCH (a)-[:IN|REPRESENTS]->(b) RETURN a AS source, b AS target"
	c.expectSize(c.stats("--exclude-label Agent --query", withAgents), 27, roles)
	estimate := decodeOutput[job.Estimation](c.t, c.Server,
		"estimate", "--exclude-label", "Agent", "--exclude-type", "IN")
	if estimate.NodeCount != 28 || estimate.RelationshipCount != attendances {
		c.t.Errorf("the estimate counts what is left out: %+v", estimate)
	}

	withoutHubs := c.stats("--max-degree 7")
	c.expectSize(withoutHubs, 29, roles+agents-7) // Actor 6 has six roles and an agent.
	if !neotest.Warned(withoutHubs.Warnings, `: 2, led by Film "Gala" with 18, Actor "Actor 6" with 8`) {
		c.t.Errorf("no warning names the hubs: %q", withoutHubs.Warnings)
	}

	byType := c.stats("--weight scenes --default-weight 1 --type-weight IN=1.5 --type-weight ATTENDED=0.25")
	byQuery := c.stats("--query", `MATCH (a)-[r:IN|ATTENDED|REPRESENTS]->(b) RETURN a AS source, b AS target,
		CASE type(r) WHEN 'IN' THEN 3 WHEN 'ATTENDED' THEN 0.25 ELSE 1 END AS weight`)
	if fmt.Sprint(byType.Metrics) != fmt.Sprint(byQuery.Metrics) {
		c.t.Errorf("the factors give %v, and the same weights from a query %v", byType.Metrics, byQuery.Metrics)
	}
}

// threeCasts is the cover of the actors by their ids.
var threeCasts = []string{"1\t2\t3\t4\t5\t6", "13\t14\t15\t16\t17\t18", "6\t7\t8\t9\t10\t11\t12"}

func (c casts) expectCover(want []string, flags string, more ...string) {
	c.t.Helper()
	neotest.Same(c.t, flags, neotest.Lines(c.start("stream --format cover --key id "+flags, more...).OK()), want)
}

func (c casts) testVia() {
	c.expectCover(threeCasts, "--label Actor --via Film") // in spite of the gala
	c.expectCover(threeCasts, "--via Film --via Agent")
	c.expectCover(threeCasts[2:], "--label Actor --via Film --type IN --min-size 7")
	c.expectCover([]string{"1\t2\t3\t4\t5\t6\t7\t8\t9\t10\t11\t12", threeCasts[1]},
		"--label Actor --via Film --algorithm components --max-degree 17")
	// Two agents reach the same films through their actors.
	agents := c.stats("--label Agent --via Actor --via Film --exclude-type ATTENDED --algorithm components")
	if agents.CommunityCount != 1 || agents.CommunityDistribution.Max != 2 {
		c.t.Errorf("want one pair of agents, got %+v", agents.Description)
	}

	pairs := c.stats("--label Film --via Actor --type IN --similarity jaccard --top-k 2")
	c.expectSize(pairs, 10, 9)
	want := job.ViaSummary{NodeCount: 18, RelationshipCount: 57, TotalWeight: 57, Method: "jaccard top 2"}
	if *pairs.Via != want {
		c.t.Errorf("got %+v, want %+v", *pairs.Via, want)
	}
	if pairs.CommunityCount != 3 || pairs.UnassignedNodeCount != 1 || pairs.Metrics["coverage"] != 0.9 {
		c.t.Errorf("want three trilogies and the gala alone, got %+v", pairs)
	}
	estimate := decodeOutput[job.Estimation](c.t, c.Server, "estimate", "--label", "Film", "--via", "Actor")
	if estimate.NodeCount != 10 || estimate.ViaNodeCount != 18 || estimate.RelationshipCount != 75 {
		c.t.Errorf("the estimate miscounts: %+v", estimate)
	}
	c.expectPrinted(c.start("report --output - --label Actor --via Agent"), "Actor via Agent", `"555-0101"`)
}

func (c casts) testViaInAQuery() {
	const roles = "MATCH (a:Actor)-[:IN]->(f) RETURN "
	c.expectCover(threeCasts, "--query", roles+"a AS source, f AS via")
	c.expectCover(threeCasts, "--query", roles+"a AS source, f.title AS via")
	c.expectCover(threeCasts, "--query", "CYPHER runtime=slotted "+roles+"a.id AS source, f.id AS via")
	c.expectCover(threeCasts, "--via Film --query", roles+"f AS source, a AS target")
	c.expectSize(c.stats("--query", roles+"a AS source, f AS target, 1 AS via"), 27, 57)

	c.start("stats --top-k 3 --query", roles+"a AS source, f AS target").Fails(2, "return those as via")
	c.start("stats --directed --query", roles+"a AS source, f AS via").Fails(2, "has no direction")
	c.start("stats --via Film --query", roles+"a.id AS source, f.id AS target").Fails(2, "return the nodes themselves")
}

func (c casts) testTheReportsCypher() {
	reportOn := func(source config.Source) report.Content {
		run := config.Run{Neo4j: c.Connection(), Job: config.DefaultJob()}
		source.Aggregation = run.Job.Source.Aggregation
		run.Job.Source = source
		content, err := job.Report(c.t.Context(), run, job.ReportOptions{})
		neotest.Require(c.t, err)
		return content
	}
	expectRows := func(query [2]string, argument string, want int) {
		c.t.Helper()
		if got := len(c.Do(c.t, query[0]+argument+query[1])); got != want {
			c.t.Errorf("%d rows, want %d, from %s%s%s", got, want, query[0], argument, query[1])
		}
	}

	keys := map[string]string{"Actor": "id", "Film": "id"}
	byLabel := reportOn(config.Source{Keys: keys, ExcludeTypes: config.Names{"ATTENDED", "REPRESENTS"}})
	expectRows([2]string{byLabel.Queries.Overview}, "", 57)
	expectRows(byLabel.NodeQueries["Film"], "1", 6)
	expectRows(byLabel.NodeQueries["Actor"], "1", 3)
	expectRows(byLabel.Queries.Community, "[['Actor', 1], ['Actor', 2], ['Film', 3]]", 3)

	viaFilms := reportOn(config.Source{Labels: config.Names{"Actor"}, Via: config.Names{"Film"}})
	expectRows(viaFilms.Queries.Community, "['Actor 1', 'Actor 2']", 8)
}

func (c casts) testMistakes() {
	c.start("stream --key name --type REPRESENTS").Fails(1, "--key LABEL=PROPERTY") // An agent has no key at all.
	c.start("stream --key name --label Film").Fails(1, `the key "name" is missing`)
	c.start("stream --key Film=name"+actorsAndFilms).Fails(1, `the key "name" is missing`, `label "Film"`)
	c.start("stream --key Actor=troupe"+actorsAndFilms).Fails(1, `the key "troupe" is not unique`)
	for _, flag := range []string{"--via Flim", "--exclude-label Flim", "--key Flim=id", "--caption Flim=id"} {
		c.start("stream --label Actor "+flag).Fails(2, `no label "Flim"`, `"Film"`)
	}
	c.start("stream --exclude-type ATENDED").Fails(2, `"ATTENDED"`)
	c.start("stream --label Actor --type-weight ATENDED=2").Fails(2, `"ATTENDED"`)
	c.start("write --label Actor --type IN").Fails(1, "all isolated", "--via Film", "--label Film")
}

func (c casts) testOddNames() {
	const label, relType, property = "a`b') //", "T` {x}", "k`=$1"
	c.Do(c.t, "UNWIND [1, 2, 3] AS i MERGE (f:`a``b') //` {`k``=$1`: '<b>'}) "+
		"CREATE (:Odd {`x=y`: i, `k``=$1`: '=' + i})-[:`T`` {x}`]->(f)")

	c.expectPrinted(c.start("stream --format csv --label Odd --via", label, "--type-weight", relType+"=2",
		"--key", "Odd="+property, "--caption", "Odd="+property, "--caption", label+"="+property), "'=3,0,1,Odd,'=3")
	// A property whose name has an equals sign still serves as a plain key or caption.
	c.expectPrinted(c.start("stream --format csv --label Odd --key x=y --caption x=y --via", label),
		"coefficient,caption 1,0,1,1 2,0,1,2 3,0,1,3")
	c.expectSize(c.stats("--label Odd --exclude-label", label, "--exclude-type", relType), 3, 0)
}
