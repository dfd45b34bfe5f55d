// Package integration tests the real binary against real Neo4j servers, which it
// starts itself. VENN_TEST_NEO4J chooses the release.
package integration

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/venngraph/venn/internal/neotest"
	"github.com/venngraph/venn/internal/testgraph"
	"github.com/venngraph/venn/sandbox"
)

func TestMain(m *testing.M) { os.Exit(neotest.Main(m)) }

var shared = sync.OnceValues(func() (*neotest.Server, error) {
	jar, err := neotest.Plugin()
	if err != nil {
		return nil, err
	}
	return neotest.Start(sandbox.Options{Plugins: []string{jar}, JVMFlags: []string{"-Dvenn.url=http://" + serviceAddress, "-Dvenn.token=" + neotest.Token}})
})

// empty returns the server that most tests share, one test at a time, with nothing in it.
func empty(t *testing.T) *neotest.Server {
	t.Helper()
	s, err := shared()
	neotest.Require(t, err)
	s.Wipe(t)
	return s
}

// planted returns the shared server with groups of 25 (:Node {id}) joined by :LINK.
func planted(t *testing.T, groups int) *neotest.Server {
	t.Helper()
	s := empty(t)
	l, _ := testgraph.Planted(1, groups)
	s.Load(t, l, "LINK")
	return s
}

// on returns the arguments of a command on that graph.
func on(command string, more ...string) []string {
	return slices.Concat([]string{command, "--label", "Node", "--type", "LINK", "--key", "id"}, more)
}

func tempFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	neotest.Require(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func edgeFile(t *testing.T, l testgraph.List) string {
	t.Helper()
	var text strings.Builder
	for _, e := range l.Edges {
		fmt.Fprintf(&text, "%d\t%d\t%g\n", e.From, e.To, e.Weight)
	}
	return tempFile(t, "edges.tsv", text.String())
}

func warned(warnings []string, text string) bool {
	return slices.ContainsFunc(warnings, func(w string) bool { return strings.Contains(w, text) })
}

// eventually waits for a statement to return a row.
func eventually(t *testing.T, s *neotest.Server, statement string) {
	t.Helper()
	for deadline := time.Now().Add(30 * time.Second); len(s.Do(t, statement)) == 0; time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still no row from %s", statement)
		}
	}
}
