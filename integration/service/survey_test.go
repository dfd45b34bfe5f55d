package service

import (
	"fmt"
	"testing"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/internal/testkit/neotest"
)

func TestASurveyCountsWhatItsSampleMisses(t *testing.T) {
	s := neotest.EmptyKeepingSchema(t)
	// One type of this size is counted from the statistics, and its first 1,000 relationships all lead to A.
	s.Script(t, `
		CREATE (h:Hub), (a:A) FOREACH (i IN range(1, 9000) | CREATE (h)-[:HAS {amount: i}]->(a));
		MATCH (h:Hub) FOREACH (i IN range(1, 1500) | CREATE (h)-[:HAS {amount: i}]->(:B:C));
	`)
	db, err := adapter.Connect(t.Context(), s.Connection(), "survey")
	neotest.Require(t, err)
	defer db.Close(t.Context())

	schema, err := db.Schema(t.Context())
	neotest.Require(t, err)
	// Neo4j may reuse the ids of deleted relationships, which mixes the sample and makes the sizes estimates.
	var links []string
	var total int64
	for _, link := range schema.Links {
		links = append(links, fmt.Sprintf("%v %s %v %v", link.From, link.Type, link.To, link.Weights))
		total += link.Relationships
	}
	neotest.Same(t, "the links", links, []string{"[Hub] HAS [A] [amount]", "[Hub] HAS [B C] [amount]"})
	if got, want := fmt.Sprint(schema.Nodes), "map[A:1 B:1500 C:1500 Hub:1]"; got != want {
		t.Errorf("the nodes are %s, want %s", got, want)
	}
	if total < 10_499 || total > 10_501 {
		t.Errorf("the links have %d relationships, want 10,500 but for rounding", total)
	}

	candidates, typeCount, err := db.Survey(t.Context(), 5)
	neotest.Require(t, err)
	if typeCount != 1 || candidates[0].Type != "HAS" || candidates[0].Relationships != 10_500 {
		t.Errorf("the survey finds %d types, and the candidates %v; want HAS with 10,500", typeCount, candidates)
	}
}
