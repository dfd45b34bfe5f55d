package job

import (
	"testing"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/setting"
)

func mixedSchema() adapter.Schema {
	type labels = []string
	return adapter.Schema{
		Links: []adapter.Link{
			{Type: "ACTED_IN", From: labels{"Base", "Person"}, To: labels{"Base", "Classic", "Movie"}},
			{Type: "ACTED_IN", From: labels{"Base", "Person"}, To: labels{"Base", "Movie"}},
			{Type: "CONTAINS", From: labels{"Order"}, To: labels{"Product"}},
			{Type: "PLACED", From: labels{"Customer"}, To: labels{"Order"}},
			{Type: "HAS", From: labels{"Client"}, To: labels{"Email"}},
			{Type: "HAS", From: labels{"Client"}, To: labels{"Phone"}},
			{Type: "OWNS", From: labels{"Client"}},
			{Type: "LIKES", From: labels{"Cat"}, To: labels{"Cat"}},
			{Type: "a --label b", From: labels{"Odd"}, To: labels{`"--type"`}},
		},
		Nodes:    map[string]int64{"Base": 30, "Person": 20, "Movie": 10, "Classic": 2},
		OwnTypes: []string{"IN_COMMUNITY"},
	}
}

func TestIsolationHintNamesWhereTheTypeLeads(t *testing.T) {
	type names = config.Names
	const viaMovie = "ACTED_IN leads from Person to Movie; add --via Movie to group Person nodes " +
		"by the Movie nodes that they share, or --label Movie to group both"
	const viaProduct = " to group Customer nodes by the Product nodes that they share"

	tests := map[string]struct {
		source config.Source
		want   string
	}{
		"a label and a type": {config.Source{Labels: names{"Person"}, Types: names{"ACTED_IN"}}, viaMovie},
		"no type":            {config.Source{Labels: names{"Person"}}, viaMovie},
		"the label at the end": {
			config.Source{Labels: names{"Movie"}},
			"ACTED_IN leads from Person to Movie; add --via Person to group Movie nodes " +
				"by the Person nodes that they share, or --label Person to group both",
		},
		"several labels at the end": {
			config.Source{Labels: names{"Client"}},
			"HAS leads from Client to Email, and HAS leads from Client to Phone; add --via Email --via Phone " +
				"to group Client nodes by the Email and Phone nodes that they share, " +
				"or --label Email --label Phone to group them all",
		},
		"no label at the end": {
			config.Source{Labels: names{"Client"}, Types: names{"OWNS"}},
			"OWNS leads from Client to nodes with no label; leave out --label to group both",
		},
		"an excluded label": {
			config.Source{Types: names{"PLACED"}, ExcludeLabels: names{"Order"}},
			"PLACED leads from Customer to Order; change --exclude-label Order to --via Order " +
				"to group Customer nodes by the Order nodes that they share, or leave it out to group both",
		},
		"a path that stops short": {
			config.Source{Labels: names{"Customer"}, Via: names{"Order"}, Types: names{"PLACED"}},
			"CONTAINS leads from Order to Product; add --via Product and --type CONTAINS" + viaProduct,
		},
		"a path that stops short, with no type": {
			config.Source{Labels: names{"Customer"}, Via: names{"Order"}},
			"CONTAINS leads from Order to Product; add --via Product" + viaProduct,
		},
		"a path without its last type": {
			config.Source{Labels: names{"Customer"}, Via: names{"Order", "Product"}, Types: names{"PLACED"}},
			"CONTAINS leads from Order to Product; add --type CONTAINS" + viaProduct,
		},
		"a path without its first type": {
			config.Source{Labels: names{"Customer"}, Via: names{"Order", "Product"}, Types: names{"CONTAINS"}},
			"PLACED leads from Customer to Order; add --type PLACED",
		},
		"a type of two other labels": {
			config.Source{Labels: names{"Person"}, Types: names{"PLACED"}},
			"PLACED leads from Customer to Order; use --label Customer with --via Order or --label Order, " +
				"or another --type",
		},
		"a type of one other label": {
			config.Source{Labels: names{"Person"}, Types: names{"LIKES"}},
			"LIKES leads from Cat to Cat; use --label Cat, or another --type",
		},
		"Venn's own type": {
			config.Source{Types: names{"IN_COMMUNITY"}},
			"IN_COMMUNITY leads to Venn's own community nodes, which are never part of a graph; choose another --type",
		},
		"names that fit":               {config.Source{Labels: names{"Cat"}}, ""},
		"a label with no relationship": {config.Source{Labels: names{"Hermit"}}, ""},
	}
	for name, test := range tests {
		if got := (isolation{source: test.source, schema: mixedSchema()}).hint(); got != test.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, test.want)
		}
	}
}

func TestIsolationHintKeepsOddNamesWhenItsFlagsAreRespelled(t *testing.T) {
	hint := isolation{source: config.Source{Labels: config.Names{"Odd"}}, schema: mixedSchema()}.hint()
	const name = `"\"--type\""`
	want := `"a --label b" leads from Odd to ` + name + "; add " + setting.InFile("--via") + " " + name +
		" to group Odd nodes by the " + name + " nodes that they share, or source.labels " + name + " to group both"
	if got := setting.InFile(hint); got != want {
		t.Errorf("\n got %s\nwant %s", got, want)
	}
}
