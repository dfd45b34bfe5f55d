package testgraph

import (
	"errors"
	"testing"

	"github.com/venngraph/venn/internal/publicgraph"
)

// Public returns the path of a file among the public graphs, gzipped or not. It
// skips the test if VENN_DATA does not point at them.
func Public(t testing.TB, name string) string {
	t.Helper()
	path, err := publicgraph.Path(name)
	require(t, err)
	return path
}

// Load reads a public graph such as "real/karate", or skips the test as Public does.
func Load(t testing.TB, name string) publicgraph.Graph {
	t.Helper()
	g, err := publicgraph.Load(t.Context(), name)
	require(t, err)
	return g
}

func require(t testing.TB, err error) {
	t.Helper()
	if errors.Is(err, publicgraph.ErrAbsent) {
		t.Skip(err)
	}
	if err != nil {
		t.Fatal(err)
	}
}
