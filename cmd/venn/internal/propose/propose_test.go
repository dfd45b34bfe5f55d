package propose

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/adapter"
)

// schemaOf reads lines such as "Actor:Person 102 ACTED_IN 172 Movie 38": the labels and the number of the
// starts, the type and its size, and the labels and the number of the ends. A dash stands for no label.
func schemaOf(t *testing.T, lines ...string) adapter.Schema {
	schema := adapter.Schema{Nodes: map[string]int64{}}
	for _, line := range lines {
		var link adapter.Link
		var from, to string
		if _, err := fmt.Sscan(line, &from, &link.Starts, &link.Type, &link.Sampled, &to, &link.Ends); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		link.Relationships = link.Sampled
		link.From = without(strings.Split(from, ":"), []string{"-"})
		link.To = without(strings.Split(to, ":"), []string{"-"})
		for _, label := range link.From {
			schema.Nodes[label] = max(schema.Nodes[label], link.Starts)
		}
		for _, label := range link.To {
			schema.Nodes[label] = max(schema.Nodes[label], link.Ends)
		}
		schema.Links = append(schema.Links, link)
	}
	return schema
}

// facts returns the lines of count small types between two labels.
func facts(count int, from, to string) []string {
	lines := make([]string, count)
	for i := range lines {
		lines[i] = fmt.Sprintf("%s 4 FACT_%d 6 %s 4", from, i, to)
	}
	return lines
}

func describe(jobs []Job) string {
	var described []string
	for _, job := range jobs {
		text := strings.Join(job.Labels, " ")
		for _, part := range []struct {
			word  string
			names []string
		}{{"via", job.Via}, {"by", job.Types}, {"not", job.ExcludeTypes}} {
			if len(part.names) > 0 {
				text += " " + part.word + " " + strings.Join(part.names, " ")
			}
		}
		described = append(described, strings.TrimSpace(text))
	}
	return strings.Join(described, "; ")
}

func TestJobsAreThoseThatAPersonWouldChoose(t *testing.T) {
	type lines = []string
	tests := map[string]struct {
		schema lines
		want   string
	}{
		"a label's own types come first, without a chain": {
			lines{
				"User 100 LIKES 5000 Post 900", "User 100 KNOWS 400 User 100", "User 50 WORKS_WITH 90 User 50",
				"Post 899 NEXT 899 Post 899", "User 100 LIVES_IN 100 City 5",
			},
			"User by KNOWS WORKS_WITH; User via Post by LIKES",
		},
		"one job for two labels, with a sparse network after it": {
			lines{
				"Actor:Person 100 ACTED_IN 170 Movie 38", "Director:Person 28 DIRECTED 44 Movie 38",
				"Person 130 REVIEWED 150 Movie 30", "Person 3 FOLLOWS 3 Person 2",
			},
			"Person via Movie by ACTED_IN; Person by FOLLOWS",
		},
		"people are the members, whichever way the type points": {
			lines{"Film 40 HAS_ACTOR 200 Actor 50", "Paper 30 WRITTEN_BY 150 Scientist 30"},
			"Actor via Film by HAS_ACTOR; Scientist via Paper by WRITTEN_BY",
		},
		"a label on every node hides no side": {
			lines{
				"Base:Person 100 RATED 900 Base:Movie 50", "Base:Person 100 RATED 500 Base:Series 40",
				"Base 200 N 1 - 1",
			},
			"Person via Movie Series by RATED",
		},
		"Northwind": {
			lines{
				"Order 830 ORDERS 2155 Product 77", "Customer 89 PURCHASED 830 Order 830",
				"Employee 9 SOLD 830 Order 830", "Supplier 29 SUPPLIES 77 Product 77",
				"Product 77 PART_OF 77 Category 8",
			},
			"Customer via Order Product by PURCHASED ORDERS",
		},
		"orders that point at their customer, and have lines": {
			lines{
				"Order 300 HAS_LINE 900 Line 900", "Line 900 OF 900 Product 50", "Order 300 PLACED_BY 300 Customer 60",
				"Order 300 AT 300 Store 4",
			},
			"Customer via Order Line Product by PLACED_BY HAS_LINE OF",
		},
		"payments lead back to accounts": {
			lines{"Account 100 SENT 2000 Payment 2000", "Payment 2000 TO 2000 Account 100"},
			"Account via Payment by SENT TO",
		},
		"all identifiers together, before the payments": {
			lines{
				"Client 500 PERFORMED 9000 Payment 9000", "Payment 9000 TO 9000 Merchant 40",
				"Client 500 USED 900 Device 200", "Client 500 HAS_SSN 500 SSN 490", "Client 500 HAS 500 Nino 500",
				"Client 500 BANKS_AT 500 Bank 3",
			},
			"Client via Device Nino SSN by USED HAS HAS_SSN; Client via Payment Merchant by PERFORMED TO",
		},
		"addresses that nobody shares": {
			lines{"Customer 50 BOUGHT 900 Product 70", "Customer 50 LIVES_AT 50 Address 50"},
			"Customer via Product by BOUGHT",
		},
		"the LLM graph builder": {
			slices.Concat(facts(3, "Person:__Entity__", "Document:__Entity__"), lines{
				"Chunk 90 HAS_ENTITY 900 Person:__Entity__ 200", "Chunk 90 SIMILAR 400 Chunk 90",
				"Chunk 90 PART_OF 90 Document 3", "Person:__Entity__ 200 IN_COMMUNITY 200 __Community__ 20",
				"__Community__ 20 PARENT_COMMUNITY 20 __Community__ 4", "Session 3 LAST_MESSAGE 3 Message 3",
				"__Entity__ 9 SAME_COMMUNITY 30 __Entity__ 9",
			}),
			"__Entity__ not SAME_COMMUNITY",
		},
		"a few types between the entities of documents": {
			slices.Concat(facts(2, "Person", "Place"),
				lines{"Document 5 MENTIONS 9 Person 4", "Document 5 MENTIONS 9 Place 4"}),
			"Person Place",
		},
		"many types, of which one dominates": {
			append(facts(144, "Gene", "Disease"), "Gene 100 BINDS 900 Gene 100"),
			"Disease Gene; Gene by BINDS",
		},
		"documents that are no source text": {
			lines{"Document 100 CITES 500 Document 90"},
			"Document by CITES",
		},
		"chunks beside a shop": {
			lines{
				"Customer 50 BOUGHT 900 Product 70", "Product 70 HAS_CHUNK 700 Chunk 700",
				"Chunk 700 SIMILAR 3000 Chunk 700",
			},
			"Customer via Product by BOUGHT",
		},
		"the user's own communities": {
			lines{
				"Person 90 MEMBER_OF 200 UserCommunity 9", "Person 90 IN_COMMUNITY 200 Cluster 9",
				"Cluster 9 NEAR 30 Cluster 9", "Person 90 VISITS 150 CommunityCentre 9",
			},
			"Person via CommunityCentre by VISITS",
		},
		"nothing but communities":  {lines{"Person 90 IN_COMMUNITY 200 Community 9"}, ""},
		"nothing but one category": {lines{"Person 90 WORKS_AT 90 Company 9"}, "Person via Company by WORKS_AT"},
		"nothing but pairs":        {lines{"Cup 9 ON 9 Saucer 9"}, "Cup Saucer by ON"},
		"nodes with no label":      {lines{"- 90 LINK 300 - 90"}, "by LINK"},
	}
	for name, test := range tests {
		if got := describe(Jobs(schemaOf(t, test.schema...))); got != test.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, test.want)
		}
	}
}

func TestAKnowledgeGraphKeepsTheLabelsThatNoSampleReached(t *testing.T) {
	schema := schemaOf(t, facts(16, "Drug", "Gene")...)
	schema.Unsampled = []string{"A", "B", "C", "D"}
	for _, label := range []string{"Symptom", "Chunk", "Community"} {
		schema.Nodes[label] = 5
	}
	if got, want := describe(Jobs(schema)), "Drug Gene Symptom"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestOnlyTheLargestJobsAreProposed(t *testing.T) {
	var lines []string
	for i := range 9 {
		lines = append(lines, fmt.Sprintf("L%[1]d 10 T%[1]d %[2]d L%[1]d 10", i, 20+i))
	}
	const want = "L8 by T8; L7 by T7; L6 by T6; L5 by T5; L4 by T4"
	if got := describe(Jobs(schemaOf(t, lines...))); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
