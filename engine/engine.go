// Package engine is the catalogue of algorithms. Help text, validation and the
// parameter tables in the docs all come from it.
package engine

import (
	"context"
	"runtime"
	"strings"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/suggest"
	"github.com/venngraph/venn/internal/usage"
)

// Default names the algorithm that runs when none is chosen.
const Default = "mixture"

// Algorithm is one entry of the catalogue.
type Algorithm struct {
	Name    string  `json:"name"`
	Summary string  `json:"summary"`
	Params  []Param `json:"params"`

	Overlapping bool `json:"overlapping"` // a node can be in several communities
	Directed    bool `json:"directed"`    // it tells u->v from v->u
	Weighted    bool `json:"weighted"`    // it uses weights
	Resumes     bool `json:"resumes"`     // it can start from Options.Earlier

	memory func(Size) int64
	run    func(context.Context, *graph.Graph, Params, Options) (Result, error)
}

// Options are the settings that every algorithm takes.
type Options struct {
	Seed    uint64
	Workers int          // 0 for one a core; never changes the result
	MinSize int          // smaller communities are left out
	Earlier *cover.Cover // if not nil, a cover of the same nodes to stay close to
	Step    func()       // if not nil, called after each pass over the graph
}

// Result is what an algorithm found.
type Result struct {
	Cover     *cover.Cover
	Converged bool
	Resumed   bool // it grew from Options.Earlier
	Warnings  []string
}

// Size is what is known of a graph before it is loaded.
type Size struct {
	Nodes, Edges       int64
	Directed, Weighted bool
}

// Lookup returns the algorithm of that name, in any letter case.
func Lookup(name string) (Algorithm, error) {
	var names []string
	for _, a := range All() {
		if strings.EqualFold(a.Name, name) {
			return a, nil
		}
		names = append(names, a.Name)
	}
	return Algorithm{}, usage.Errorf("unknown algorithm %q: %s", name, suggest.Hint(name, names))
}

// Memory returns about how many bytes Run needs beyond the graph itself.
func (a Algorithm) Memory(s Size) int64 { return a.memory(s) }

// Run finds the communities of g. The parameters must come from a.Parse.
func (a Algorithm) Run(ctx context.Context, g *graph.Graph, p Params, opt Options) (Result, error) {
	// More goroutines than this would only hold scratch memory.
	if most := runtime.GOMAXPROCS(0); opt.Workers <= 0 {
		opt.Workers = most
	} else {
		opt.Workers = min(opt.Workers, 4*most)
	}
	result, err := a.run(ctx, g, p, opt)
	if err != nil {
		return Result{}, err
	}
	if g.Directed() && !a.Directed {
		result.Warnings = append(result.Warnings, a.Name+" adds the two directions of a pair together: a mutual pair counts twice, and which way an edge points is not used")
	}
	if g.Weighted() && !a.Weighted {
		result.Warnings = append(result.Warnings, a.Name+" ignores weights")
	}
	return result, nil
}
