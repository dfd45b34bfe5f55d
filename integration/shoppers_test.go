package integration

import (
	"fmt"
	"slices"
	"testing"

	"github.com/venngraph/venn/internal/testkit/neotest"
	"github.com/venngraph/venn/internal/testkit/testgraph"
	"github.com/venngraph/venn/job"
)

func TestViaFindsShoppersWhoAllBuyOneProduct(t *testing.T) {
	shop := testgraph.Shop{
		Groups: 8, Customers: 40, Products: 25, Purchases: 8, Overlap: 0.1, Stray: 0.05, Staples: 1, OrderSize: 3,
	}
	list, truth := testgraph.Shoppers(7, shop)
	groups := make([][]int64, shop.CustomerCount())
	for customer := range groups {
		for _, m := range truth.Of(uint32(customer)) {
			groups[customer] = append(groups[customer], int64(m.Community))
		}
	}
	s := neotest.EmptyKeepingSchema(t)
	s.Load(t, list, "LINK")
	s.Do(t, `MATCH (n:Node)
		FOREACH (_ IN CASE WHEN n.id < size($groups) THEN [1] END | SET n:Customer, n.groups = $groups[n.id])
		FOREACH (_ IN CASE WHEN size($groups) <= n.id < $firstOrder THEN [1] END | SET n:Product)
		FOREACH (_ IN CASE WHEN $firstOrder <= n.id THEN [1] END | SET n:Order)`,
		neotest.Params{"groups": groups, "firstOrder": shop.CustomerCount() + shop.ProductCount()})

	got := statsOf(t, s, "--label", "Customer", "--via", "Order", "--via", "Product", "--truth-property", "groups")
	if got.Metrics["onmi"] < 0.9 || got.NodeCount != shop.CustomerCount() {
		t.Errorf("ONMI %.3f on %d nodes, want 0.9 on the customers", got.Metrics["onmi"], got.NodeCount)
	}

	// Without the product, which leads to everyone, a customer's group can be found from a part of the graph.
	around := decodeOutput[job.Surroundings](t, s, "around", "3", "--label", "Customer", "--key", "id",
		"--via", "Order", "--via", "Product", "--max-degree", "100")
	group := truth.Members(truth.Of(3)[0].Community)
	found := 0
	for _, customer := range group {
		if slices.Contains(around.Communities[0].Members, fmt.Sprint(customer)) {
			found++
		}
	}
	size := len(around.Communities[0].Members)
	if 10*found < 8*max(len(group), size) || around.NodesRead > shop.CustomerCount()/2 {
		t.Errorf("%d of the group's %d customers are among %d members, after reading %d",
			found, len(group), size, around.NodesRead)
	}
}
