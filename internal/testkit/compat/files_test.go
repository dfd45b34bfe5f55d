package compat_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/venngraph/venn/internal/testkit/exportgen"
	"github.com/venngraph/venn/internal/testkit/neotest"
)

func TestCleanFilesGiveTheSameGraphAndNoNewWarning(t *testing.T) {
	for seed, layout := range []struct{ header, row string }{
		{row: "%s %s %d"},
		{row: "%s,%s,%d"},
		{header: "To;From;Count", row: "%s;%s;%d"},
		{header: "src,target,weight,start,end", row: "%s,%s,%d,2001,2010"},
		{header: "one\tother\tweight", row: "%s\t%s\t%d"},
		{header: ":START_ID(P),:END_ID(P),weight:int", row: `"%s","%s",%d`},
	} {
		for _, g := range exportgen.Shapes(rand.New(rand.NewPCG(uint64(seed), 4))) {
			content := layout.header + "\n"
			for _, e := range g {
				content += fmt.Sprintf(layout.row+"\n", e.Source, e.Target, e.Weight)
			}

			// The measures of a cover of two nodes depend on the edges, their directions and their weights.
			paths := strings.NewReplacer(
				"EDGES", neotest.TempFile(t, "edges", content),
				"COVER", neotest.TempFile(t, "cover", g[0].Source+" "+g[0].Target))
			released, current := onBoth(t, paths, "evaluate COVER --file EDGES --weighted --directed --quiet")
			now := current.OK()
			for line := range strings.Lines(released.OK()) {
				title, value, _ := strings.Cut(line, "  ")
				if !strings.Contains(now, title+" ") || !strings.Contains(now, " "+strings.TrimLeft(value, " ")) {
					t.Errorf("%.80q: the release printed %q, which is not in\n%s", content, line, now)
				}
			}
			if strings.Contains(current.Log(), "warning") {
				t.Errorf("%.80q: %s", content, current.Log())
			}
		}
	}
}
