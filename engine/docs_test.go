package engine_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine"
)

func TestDocsHaveTheRegistrysParameters(t *testing.T) {
	for _, a := range engine.All() {
		table := "| parameter | default | range | meaning |\n|---|---|---|---|\n"
		for _, p := range a.Params {
			table += fmt.Sprintf("| `%s` | %s | %s | %s |\n", p.Name, p.Default, p.Range(), p.Help)
		}
		page, err := os.ReadFile("../docs/" + a.Name + ".md")
		if err != nil || !strings.Contains(string(page), table+"\n") {
			t.Errorf("docs/%s.md (%v) must hold this table:\n%s", a.Name, err, table)
		}
	}
}
