package job_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/testgraph"
	"github.com/venngraph/venn/job"
)

// onmi runs the default job on a public graph, with the weights and directions that it has.
func onmi(t *testing.T, name string) float64 {
	cfg := config.Run{Job: config.DefaultJob()}
	about, err := os.ReadFile(testgraph.Public(t, name+"/about.json"))
	var kind struct{ Directed, Weighted bool }
	if err != nil || json.Unmarshal(about, &kind) != nil {
		t.Fatalf("cannot read what kind of graph %s is: %v", name, err)
	}
	s := &cfg.Job.Source
	s.File, s.Directed, s.Weighted = testgraph.Public(t, name+"/edges.tsv"), kind.Directed, kind.Weighted
	cfg.Job.Truth = testgraph.Public(t, name+"/truth.txt")
	result, err := job.Detect(t.Context(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	return result.Summary.Metrics["onmi"]
}

func TestAccuracyOnPublicGraphs(t *testing.T) {
	floors := map[string]float64{"win-5k": 0.98, "weighted-5k": 0.97, "directed-5k": 0.98}
	for _, set := range []struct {
		folder, graphs string
		floor          float64
	}{
		{"lfr/", `directed-1k directed-5k disjoint dophan-2500 dophan-500 heavy heavy-om3 lcfe-200 noisy wdirected-2k
			weighted-5k win-1k win-5k xie-om2 xie-om4 xie-om8`, 0.917},
		{"real/", `amazon-sample cora dolphins email-eu-core facebook-ego-0 facebook-ego-107 facebook-ego-3980 facebook-ego-414
			facebook-ego-686 football karate polblogs polbooks riskmap yeast-collins yeast-krogan-core`, 0.425},
	} {
		names, mean := strings.Fields(set.graphs), 0.0
		for _, name := range names {
			score := onmi(t, set.folder+name)
			t.Logf("%s%s %.3f", set.folder, name, score)
			if mean += score / float64(len(names)); score < floors[name] {
				t.Errorf("%s scores %.3f, want %.2f", name, score, floors[name])
			}
		}
		if t.Logf("%smean %.3f", set.folder, mean); mean < set.floor {
			t.Errorf("the mean of %s is %.4f, want %.3f", set.folder, mean, set.floor)
		}
	}
}
