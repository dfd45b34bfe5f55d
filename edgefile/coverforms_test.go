package edgefile_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

// readCommunities returns the communities in content like "a b | c", or the error.
func readCommunities(
	t testing.TB, content string, keys []graph.Key, opt edgefile.CoverOptions,
) (communities string, warnings []string) {
	c, warnings, err := edgefile.Nodes{Keys: keys}.ReadCover(t.Context(), save(t, content), opt)
	if err != nil {
		return errorPrefix + err.Error(), nil
	}
	return describeCover(c, keys), warnings
}

func describeCover(c *cover.Cover, keys []graph.Key) string {
	var lines []string
	for community := range uint32(c.CommunityCount()) {
		var names []string
		for _, u := range c.Members(community) {
			names = append(names, keys[u].Text)
		}
		lines = append(lines, strings.Join(names, " "))
	}
	return strings.Join(lines, " | ")
}

// coverForm writes a row for each node. In it, NODE is its name and LIST its communities, with a separator.
type coverForm struct {
	header, row, separator string
	rowEach                bool // a row for each membership
	partition              bool // it cannot hold an overlap
}

var coverForms = []coverForm{
	{row: "NODE\tLIST ", separator: " "},
	{row: "NODE,LIST", rowEach: true},
	{row: "LIST NODE", rowEach: true},
	{header: "person;team", row: "NODE;LIST", rowEach: true},
	{header: "n.name,n.communityIds", row: `"""NODE""","[LIST]"`, separator: ", "},
	{header: "name, communityIds", row: `"NODE", [LIST]`, separator: ", "},
	{header: "id:ID,communityIds:int[]", row: "NODE,LIST", separator: ";"},
	{header: "nodeId,key,communityId,communityIds", row: `9000,NODE,0,"{LIST}"`, separator: ","},
	{header: "node,community", row: "NODE.0,[LIST]", separator: " "},
	{header: "# by Infomap\n# node_id module flow", row: "NODE LIST 0.25", rowEach: true},
	{header: "*Vertices 99", row: "LIST", partition: true},
	{row: "LIST", partition: true},
}

func TestRandomCoversReadBackFromEveryForm(t *testing.T) {
	for seed := range seedCount() {
		random := rand.New(rand.NewPCG(seed, 3))
		nodes, firstNode, firstLabel := 10+random.IntN(30), random.IntN(2), random.IntN(2)
		var keys []graph.Key
		for u := range nodes {
			keys = append(keys, graph.Key{Text: fmt.Sprint(firstNode + u), Number: true})
		}

		for _, form := range coverForms {
			var want cover.Builder
			content := form.header + "\n"
			for u, key := range keys {
				var labels []string
				for _, label := range random.Perm(4)[:1+random.IntN(2)*oneUnless(form.partition)] {
					want.Add(uint32(u), int64(label), 1)
					labels = append(labels, fmt.Sprint(firstLabel+label))
				}
				if !form.rowEach {
					labels = []string{strings.Join(labels, form.separator)}
				}
				for _, list := range labels {
					content += strings.NewReplacer("NODE", key.Text, "LIST", list).Replace(form.row) + "\n"
				}
			}

			got, warnings := readCommunities(t, content, keys, edgefile.CoverOptions{})
			if want := describeCover(want.Build(nodes, 1), keys); got != want || len(warnings) > 0 {
				t.Errorf("%.100q:\n got %s %q\nwant %s", content, got, warnings, want)
			}
		}
	}
}

func oneUnless(condition bool) int {
	if condition {
		return 0
	}
	return 1
}

func TestCoversThatResembleAnotherForm(t *testing.T) {
	numbers, names := keysOf("1", "2", "3", "4", "5", "6"), keysOf("a", "b", "c", "d")
	for _, c := range []struct {
		content       string
		keys          []graph.Key
		want, warning string
	}{
		{content: "1\n2\n3\n4\n5\n6\n", keys: numbers, want: "1 | 2 | 3 | 4 | 5 | 6"},
		{content: "1 2\n1 3\n1 4\n1 5\n1 6\n", keys: numbers, want: "1 2 | 1 3 | 1 4 | 1 5 | 1 6"},
		{content: "1 6\n2 6\n3 6\n", keys: numbers, want: "1 6 | 2 6 | 3 6", warning: "add the header"},
		{content: "0 0 0 1 1 1\n", keys: numbers, want: "1 2 3 | 4 5 6"},
		{content: "a red\nb red\nc blue\nd NA\n", keys: names, want: "a b | c"},
		{content: "node,group\na,NA\nb,NA\nc,EU\nd,AS\n", keys: names, want: "a b | c | d"},
		{content: "node,group\na,\"NA\"\nb,\"red\"\n", keys: names, want: "a | b", warning: `"NA" in `},
		{content: "node,groups\na,\"['x, y', 'z']\"\nb,z\nc,[]\n", keys: names, want: "a b | a"},
		{content: "node,community\na,\"Smith, Jo\"\nb,Smith\n", keys: names, want: "a | b"},
		{content: "group a b\nc d\n", keys: names, want: "a b | c d", warning: "no node of the graph"},
	} {
		got, warnings := readCommunities(t, c.content, c.keys, edgefile.CoverOptions{})
		if got != c.want {
			t.Errorf("%q: %s, want %s", c.content, got, c.want)
		}
		expectWarning(t, warnings, c.warning)
	}

	for _, c := range []readCase{
		{content: "1\n1\n2\n2\n", want: "one community label for each node"},
		{content: "*Vertices 2\n1\n2\n", want: "one community label for each node"},
		{content: "id,communityIds,communityCoefficients\na,\"[1,2]\",[1]\n", want: "1 coefficients for 2 communities"},
	} {
		got, _ := readCommunities(t, c.content, names, edgefile.CoverOptions{})
		expectRefusal(t, c.content, got, c.want)
	}
}

func TestAnExportOfTheStoredProperties(t *testing.T) {
	const content = "n.id,n.communityId,n.communityIds,n.communityCoefficients\n" +
		"a,7,\"[7, 9]\",\"[0.75, 0.25]\"\nb,9,[9],[1.0]\nc,null,null,null\n"
	keys := keysOf("a", "b", "c")

	c, _, err := edgefile.ReadCover(t.Context(), save(t, content), keys, "")
	want := []cover.Membership{{Community: 1, Coefficient: 0.75}, {Community: 0, Coefficient: 0.25}}
	if err != nil || !slices.Equal(c.Of(0), want) || describeCover(c, keys) != "a b | a" {
		t.Error(c, err)
	}
	if got, _ := readCommunities(t, content, keys, edgefile.CoverOptions{Partition: true}); got != "a | b" {
		t.Errorf("as a partition: %s", got)
	}
}

func TestACoverStaysWithinItsMemory(t *testing.T) {
	const limit, many = 4 << 20, 100_000
	opt := edgefile.CoverOptions{Admit: func(bytes int64) error { return refuseOver(limit, bytes) }}
	keys := keysOf("a", "b")
	numbered := func(format string) string {
		var rows strings.Builder
		for i := range many {
			fmt.Fprintf(&rows, format, i)
		}
		return rows.String()
	}

	if got, _ := readCommunities(t, "node,community\n"+strings.Repeat("a,0\nb,0\n", many), keys, opt); got != "a b" {
		t.Errorf("repeated rows: %s", got)
	}
	for _, content := range []string{
		"node,community\n" + numbered("a,%d\n"),
		"node,community\n" + numbered("%d,0\n"),
		"node,community,level\n" + numbered("%d,0,0\n"),
		strings.Repeat("a b\n", many),
		strings.Repeat("a ", 2*many),
		strings.Repeat("a", limit),
	} {
		got, _ := readCommunities(t, content, keys, opt)
		expectRefusal(t, content, got, "too much")
	}
}
