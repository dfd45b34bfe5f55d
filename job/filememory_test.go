package job_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/job"
)

func TestFilesCountAgainstTheMemoryLimit(t *testing.T) {
	save := func(content string) string {
		path := filepath.Join(t.TempDir(), "file")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	const edges, truth, megabytes = "a b\nb c\n", "a b c\n", 4 << 20

	for _, c := range []struct {
		name, edges, truth string
		fits               bool
	}{
		{name: "small files", edges: edges, truth: truth, fits: true},
		{name: "repeated rows", edges: edges, truth: "node,community\n" + strings.Repeat("a,0\n", 100_000), fits: true},
		{name: "many communities", edges: edges, truth: strings.Repeat(truth, 100_000)},
		{name: "a long community", edges: edges, truth: strings.Repeat("a ", megabytes)},
		{name: "a long line", edges: "graph [" + strings.Repeat(" ", megabytes) + "]", truth: truth},
	} {
		cfg := config.Run{Job: config.DefaultJob()}
		cfg.Job.Source.File, cfg.Job.Truth, cfg.Job.MaxMemory = save(c.edges), save(c.truth), 40<<20
		_, err := job.Detect(t.Context(), cfg)
		if (err == nil) != c.fits || (err != nil && !strings.Contains(err.Error(), "raise --max-memory")) {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}
