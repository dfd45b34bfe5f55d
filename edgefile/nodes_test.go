package edgefile_test

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/cover"
)

// shop returns nodes of which two have the key 7.
func shop() edgefile.Nodes {
	return edgefile.Nodes{Keys: keysOf("7", "Ann", "7", "tea"), Labels: []string{"user", "user", "item", "item"}}
}

func oneCommunity(nodes int) *cover.Cover {
	var b cover.Builder
	for u := range uint32(nodes) {
		b.Add(u, 0, 1)
	}
	return b.Build(nodes, 1)
}

func written(t testing.TB, write func(io.Writer, *cover.Cover) error, c *cover.Cover) string {
	t.Helper()
	var out bytes.Buffer
	if err := write(&out, c); err != nil {
		return errorPrefix + err.Error() + out.String()
	}
	return out.String()
}

func TestLabelsAndCaptionsAreWritten(t *testing.T) {
	keys := keysOf("7", "7", "tea")
	labels := []string{"user", "@item", "@item"}
	captions := []string{`Jo "J", Smith`, "=1+1", ""}
	both := edgefile.Nodes{Keys: keys, Labels: labels, Captions: captions}

	for want, write := range map[string]func(io.Writer, *cover.Cover) error{
		"user=7\t@item=7\ttea\n": both.WriteCover,

		"node,community,coefficient,label,caption\n" +
			`7,0,1,user,"Jo ""J"", Smith"` + "\n7,0,1,'@item,'=1+1\ntea,0,1,'@item,\n": both.WriteCSV,

		"node,community,coefficient,caption\n" +
			"7,0,1,a\n7,0,1,b\ntea,0,1,c\n": edgefile.Nodes{Keys: keys, Captions: []string{"a", "b", "c"}}.WriteCSV,

		`{"node":"7","community":0,"coefficient":1,"label":"user","caption":"Jo \"J\", Smith"}` + "\n" +
			`{"node":"7","community":0,"coefficient":1,"label":"@item","caption":"=1+1"}` + "\n" +
			`{"node":"tea","community":0,"coefficient":1,"label":"@item","caption":""}` + "\n": both.WriteJSONL,
	} {
		if got := written(t, write, oneCommunity(len(keys))); got != want {
			t.Errorf("got\n%swant\n%s", got, want)
		}
	}
}

func TestNodesThatCannotBeWritten(t *testing.T) {
	clashing := shop()
	clashing.Keys[3].Text = "user=7"
	expectRefusal(t, "", written(t, clashing.WriteCover, oneCommunity(4)), `as "7" or as "user=7"`)

	short := edgefile.Nodes{Keys: keysOf("a", "b"), Captions: []string{"A"}}
	for _, write := range []func(io.Writer, *cover.Cover) error{short.WriteCover, short.WriteCSV, short.WriteJSONL} {
		expectRefusal(t, "", written(t, write, oneCommunity(2)), "1 captions for 2 keys")
	}
}

// readMembers returns the members of each community in content and then the warnings, or the error.
func readMembers(t testing.TB, content string, nodes, skip edgefile.Nodes) string {
	c, warnings, err := nodes.ReadCover(t.Context(), save(t, content), edgefile.CoverOptions{Skip: skip})
	if err != nil {
		return errorPrefix + err.Error()
	}
	var communities []string
	for id := range uint32(c.CommunityCount()) {
		communities = append(communities, fmt.Sprint(c.Members(id)))
	}
	for _, warning := range warnings {
		_, gist, _ := strings.Cut(warning, ", and ")
		communities = append(communities, gist)
	}
	return strings.Join(communities, " ")
}

func TestNodesAreReadByLabel(t *testing.T) {
	for content, want := range map[string]string{
		"user=7 Ann item=tea\nitem=7\n":                             "[0 1 3] [2]",
		"Ann,item=Ann,shop=7\n":                                     "[1] were left out: 2",
		"node,community\nitem=7,a\nAnn,a\n":                         "[1 2]",
		"Label;Id;Group\nitem;7;a\n;Ann;a\nuser;tea;a\n":            "[1 2] were left out: 1",
		"node,community,coefficient,label\nAnn,0,1\ntea,0,1,shop\n": "[1] were left out: 1",
		"Id,Label,modularity_class\nAnn,Ann Lee,0\ntea,Tea,0\n":     "[1 3]",
	} {
		if got := readMembers(t, content, shop(), edgefile.Nodes{}); got != want {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}

	for _, content := range []string{"Ann tea\nAnn 7\n", "node,community\n7,a\n", "node,community,label\n7,a,\n"} {
		expectRefusal(t, content, readMembers(t, content, shop(), edgefile.Nodes{}),
			`line 2: "7" is the key of nodes with different labels; write "item=7" or "user=7"`)
	}
}

func TestHowLabelAndKeyAreToldApart(t *testing.T) {
	nodes := edgefile.Nodes{
		Keys:   keysOf("1", "a=1", "b=c", "c", "Zo\u00eb"),
		Labels: []string{"a", "z", "a", "a=b", "Caf\u00e9"},
	}
	for content, want := range map[string]string{
		"a=1":                  "[1]",
		"z=a=1":                "[1]",
		"Cafe\u0301=Zoe\u0308": "[4]",
	} {
		if got := readMembers(t, content, nodes, edgefile.Nodes{}); got != want {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
	expectRefusal(t, "a=b=c", readMembers(t, "a=b=c", nodes, edgefile.Nodes{}), "names several nodes")
}

func TestSkippedNodesGiveNoWarning(t *testing.T) {
	all := shop()
	items := edgefile.Nodes{Keys: all.Keys[2:], Labels: all.Labels[2:]}

	for _, users := range []edgefile.Nodes{{Keys: all.Keys[:2], Labels: all.Labels[:2]}, {Keys: all.Keys[:2]}} {
		for content, want := range map[string]string{
			"7 Ann tea\n":        "[0 1]",
			"Ann,item=7,tea\n":   "[1]",
			"Ann\ttea\tcoffee\n": "[1] were left out: 1",
			"node,community,label\n7,a,item\nAnn,a,user": "[1]",
		} {
			if got := readMembers(t, content, users, items); got != want {
				t.Errorf("%q: got %s, want %s", content, got, want)
			}
		}
		expectRefusal(t, "tea", readMembers(t, "tea", users, items), "names only nodes that get no community")
	}
}

func TestLabelledCoversReadBack(t *testing.T) {
	type node struct{ label, key string }
	awkwardNode := rapid.Custom(func(r *rapid.T) node {
		return node{
			label: rapid.SampledFrom([]string{"", "user", "=x", "#é, \"y\""}).Draw(r, "label"),
			key:   rapid.StringMatching(`[1é=+'#", \t;-]?[ab]`).Draw(r, "key"),
		}
	})
	awkwardCaption := rapid.StringMatching(`[a='#", \t\r\n;]{0,5}`)

	rapid.Check(t, func(r *rapid.T) {
		var nodes edgefile.Nodes
		var b cover.Builder
		for u, n := range rapid.SliceOfNDistinct(awkwardNode, 2, 8, rapid.ID).Draw(r, "nodes") {
			nodes.Keys = append(nodes.Keys, keysOf(n.key)...)
			nodes.Labels = append(nodes.Labels, n.label)
			nodes.Captions = append(nodes.Captions, awkwardCaption.Draw(r, "caption"))
			b.Add(uint32(u), 0, 1)
			b.Add(uint32(u), rapid.Int64Range(0, 2).Draw(r, "community"), 1)
		}
		want := b.Build(len(nodes.Keys), 1)

		check := func(content string, got *cover.Cover, warnings []string, err error) {
			if err != nil || len(warnings) > 0 {
				r.Fatalf("%q: %v, %v", content, warnings, err)
			}
			for u := range uint32(len(nodes.Keys)) {
				if !slices.Equal(got.Of(u), want.Of(u)) {
					r.Fatalf("%q: node %d has %v, want %v", content, u, got.Of(u), want.Of(u))
				}
			}
		}

		csv := written(t, nodes.WriteCSV, want)
		contents := []string{csv}
		if lines := written(t, nodes.WriteCover, want); !strings.Contains(lines, "both also name another node") {
			contents = append(contents, lines)
		}
		for _, content := range contents {
			got, warnings, err := nodes.ReadCover(t.Context(), save(t, content), edgefile.CoverOptions{})
			check(content, got, warnings, err)
		}

		distinctKeys := map[string]bool{}
		for _, key := range nodes.Keys {
			distinctKeys[key.Text] = true
		}
		if len(distinctKeys) == len(nodes.Keys) {
			got, warnings, err := edgefile.ReadCover(t.Context(), save(t, csv), nodes.Keys, "")
			check(csv, got, warnings, err)
		}
	})
}
