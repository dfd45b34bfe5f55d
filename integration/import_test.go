package integration

import (
	"strings"
	"testing"

	"github.com/venngraph/venn/internal/testkit/neotest"
	"github.com/venngraph/venn/internal/testkit/testgraph"
	"github.com/venngraph/venn/job"
)

// The subtests build on one another.
func TestImport(t *testing.T) {
	s := neotest.Empty(t)
	file := neotest.TempFile(t, "edges.csv", "source,target,weight\n1,2,0.5\n1,2,1\n2,1,3\n3,3,0\n")

	t.Run("only parallel edges are merged", func(t *testing.T) {
		s.Venn(t, "import", file).OK()
		// Adding 0 shows that the keys are integers, since it would append a digit to a text.
		s.Expect(t, "MATCH (a:Node)-[r:LINK]->(b:Node) RETURN a.id + 0, b.id, r.weight ORDER BY a.id",
			"[[1 2 1.5] [2 1 3] [3 3 0]]")
	})

	t.Run("the same file or a bad one changes nothing", func(t *testing.T) {
		before := s.Dump(t, "")
		s.Venn(t, "import", file).OK()
		bad := neotest.TempFile(t, "bad.tsv", "8\t9\t1\n9\t10\t-1\n")
		s.Venn(t, "import", bad).Fails(neotest.ExitFailed, "line 2", "negative")
		neotest.Same(t, "the database", s.Dump(t, ""), before)
	})

	t.Run("a key with leading zeros stays text", func(t *testing.T) {
		s.Venn(t, "import", neotest.TempFile(t, "more.txt", "007 3\n")).OK()
		s.Expect(t, "MATCH (a:Node {id: '007'})-[r:LINK]->(b) RETURN b.id IS :: INTEGER, r.weight", "[[true <nil>]]")
	})

	t.Run("an export of APOC's keeps its names, and its nodes without a relationship", func(t *testing.T) {
		export := neotest.TempFile(t, "all.csv", "_id,_labels,name,_start,_end,_type,weight\n"+
			"0,:P,Ada,,,,\n1,:P,Ben,,,,\n2,:P,Cy,,,,\n,,,0,1,KNOWS,2.5\n")
		output := s.Venn(t, "import", export, "--label", "Exported").OK()
		if !strings.Contains(output, "weight   2.5") {
			t.Errorf("the summary lacks the total weight:\n%s", output)
		}
		s.Expect(t, "MATCH (a:Exported) OPTIONAL MATCH (a)-[r]->(b) RETURN a.id, b.id, r.weight ORDER BY a.id",
			"[[Ada Ben 2.5] [Ben <nil> <nil>] [Cy <nil> <nil>]]")
	})

	t.Run("names are quoted", func(t *testing.T) {
		s.Venn(t, "import", file, "--label", "Per son", "--type", "знает", "--key", "na`me").OK()
		// The three relationships start at the nodes 1, 2 and 3.
		s.Expect(t, "MATCH (a:`Per son`)-[:знает]->() RETURN sum(a.`na``me`)", "[[6]]")
	})
}

func TestImportedPublicGraphGivesTheCoverOfItsFile(t *testing.T) {
	file := testgraph.Public(t, "lfr/wdirected-2k/edges.tsv")
	s := neotest.Empty(t)
	s.Venn(t, "import", file).OK()

	flags := []string{"--weighted", "--directed", "--format", "csv"}
	fromDatabase := s.Venn(t, neotest.OnLinks("stream", flags...)...).OK()
	fromFile := s.Venn(t, append([]string{"stream", "--file", file, "--workers", "1"}, flags...)...).OK()
	if fromDatabase != fromFile {
		t.Error("the covers differ")
	}
}

// A file, or a query that returns values, names nodes by key. A write must look those keys up.
func TestWriteFromAFileAndFromValues(t *testing.T) {
	const groups = 4
	s := neotest.PlantedKeepingSchema(t, groups)
	list, _ := testgraph.Planted(1, groups)
	list.Edges = append(list.Edges, testgraph.Edge{From: 1, To: 5000}) // the database has no node 5000
	writeFromFile := []string{"write", "--file", neotest.EdgeFile(t, list), "--label", "Node"}

	first := s.Summary(t, writeFromFile...)
	if first.NodesChanged != groups*groupSize || !neotest.Warned(first.Warnings, `"5000"`) {
		t.Errorf("want every stored node written and a warning about the other, got %+v", first)
	}
	s.Check(t, neotest.Result{})
	if rerun := s.Summary(t, writeFromFile...); rerun.Start != job.Unchanged || rerun.NodesChanged != 0 {
		t.Errorf("want a rerun to change nothing, got %+v", rerun)
	}

	const ofValues = "MATCH (a:Node)-[:LINK]->(b) RETURN a.id AS source, b.id AS target"
	s.Summary(t, "write", "--replace", "--label", "Node", "--key", "id", "--query", ofValues)
	s.Check(t, neotest.Result{})
	streamed := s.Venn(t, neotest.OnLinks("stream", "--format", "cover")...).OK()
	neotest.Same(t, "communities", s.Communities(t, "community"), neotest.Lines(streamed))
}

// An import creates relationships without looking for each of them first. None may come to be there twice.
func TestImportStoresEachEdgeOnce(t *testing.T) {
	const (
		stored = "MATCH (a:Node)-[r:LINK]->(b) RETURN a.id, b.id, r.weight ORDER BY a.id, b.id"
		want   = "[[1 1 5] [1 2 6] [2 1 7] [2 3 8] [3 1 9]]"
	)
	file := neotest.TempFile(t, "edges.csv", "source,target,weight\n1,1,5\n1,2,6\n2,1,7\n2,3,8\n3,1,9\n")
	s := neotest.Empty(t)
	// twoAtOnce runs two imports, neither of which can commit until both wait for the lock on node 1.
	twoAtOnce := func(t *testing.T, release func()) {
		first, second := s.Venn(t, "import", file), s.Venn(t, "import", file)
		neotest.Until(t, "two blocked imports", func() bool {
			return len(s.Do(t, "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked' RETURN status")) == 2
		})
		release()
		first.OK()
		second.OK()
		s.Expect(t, stored, want)
		s.Expect(t, "MATCH (n:Node) RETURN count(n)", "[[3]]")
	}

	t.Run("after a part of the file, with another weight", func(t *testing.T) {
		s.Venn(t, "import", neotest.TempFile(t, "part.csv", "source,target,weight\n2,3,1\n")).OK()
		s.Venn(t, "import", file).OK()
		s.Expect(t, stored, want)
	})

	t.Run("two imports find the relationships missing", func(t *testing.T) {
		s.Do(t, "MATCH ()-[r:LINK]->() DELETE r")
		twoAtOnce(t, s.LockNode(t, 1))
	})

	t.Run("two imports find a node missing", func(t *testing.T) {
		s.Do(t, "MATCH (n:Node {id: 1}) DETACH DELETE n")
		twoAtOnce(t, s.Lock(t, "CREATE (n:Node {id: 1})")) // which is rolled back
	})
}
