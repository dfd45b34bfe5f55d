package engine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/expansion"
	"github.com/venngraph/venn/engine/internal/vicinity"
	"github.com/venngraph/venn/internal/parallel"
	"github.com/venngraph/venn/internal/usage"
)

// aroundName stands for an algorithm's name in the parameters of Around, and in errors about them.
const aroundName = "around"

// The parameter that chooses how Around works, and its values.
const (
	methodParam     = "method"
	mixtureMethod   = "mixture"
	expansionMethod = "local-expansion"
)

// aroundParams are the parameters of both methods of Around.
type aroundParams struct {
	method    string
	vicinity  vicinity.Params
	expansion expansion.Params
}

func aroundSettings() settings[aroundParams] {
	return settings[aroundParams]{
		defaults: aroundParams{mixtureMethod, vicinity.Defaults(), expansion.AroundDefaults()},
		paper:    aroundParams{expansionMethod, vicinity.Defaults(), expansion.Paper()},
		fields: func(p *aroundParams) []field {
			method := choice(&p.method, methodParam,
				"run mixture on the nodes nearby, or grow communities from the node", mixtureMethod, expansionMethod)
			return slices.Concat([]field{method}, vicinityFields(&p.vicinity), aroundExpansionFields(&p.expansion))
		},
	}
}

func vicinityFields(p *vicinity.Params) []field {
	return append(mixtureFields(&p.Mixture),
		integer(&p.Reach, "reach", 1, 1e6, "about how many nodes to read beyond the node's neighbours"))
}

func aroundExpansionFields(p *expansion.Params) []field {
	return append(growthFields(p),
		boolean(&p.Split, "split", "split a community whose parts are held together only by the node"))
}

// methodOf returns the method that uses a parameter, other than method itself.
func methodOf(name string) string {
	if slices.ContainsFunc(vicinityFields(new(vicinity.Params)), func(f field) bool { return f.Name == name }) {
		return mixtureMethod
	}
	return expansionMethod
}

// ParseAround is [Algorithm.Parse] for the parameters of [Around]. If method is not given,
// it is mixture, unless a parameter of local-expansion is given.
func ParseAround(given map[string]string) (Params, error) {
	declared := aroundSettings().params()
	values, err := parseGiven(aroundName, declared, given)
	if err != nil {
		return Params{}, err
	}
	p, err := parse(aroundName, declared, given)
	if err != nil {
		return Params{}, err
	}
	if values[methodParam] == "" {
		for name := range values {
			if methodOf(name) == expansionMethod {
				p.values[methodParam] = expansionMethod
			}
		}
	}

	// A default is allowed under either method, because the Params of an earlier run hold them all.
	method := string(p.Get(methodParam))
	for _, param := range declared {
		name := param.Name
		if name != methodParam && methodOf(name) != method && p.Get(name) != param.Default {
			return Params{}, usage.Errorf("parameter %s is for the method %s, but the method is %s; "+
				"give the parameters of only one method", name, methodOf(name), method)
		}
	}
	return p, nil
}

// checkAround is checkFor for Around, whose method can depend on which parameters p has.
func (p Params) checkAround() (Params, error) {
	if p.algorithm != "" {
		return p.checkFor(aroundName, nil)
	}
	given := make(map[string]string, len(p.values))
	for name, value := range p.values {
		given[name] = string(value)
	}
	return ParseAround(given)
}

// Part is the part of a graph that has been read so far.
type Part struct {
	Graph *graph.Graph
	// Known says, for each node of Graph, whether Graph has all of that node's edges.
	// It is nil if that holds for every node. The order of the known nodes among themselves
	// can affect a result, so number them by key. The others can be in any order.
	Known []bool
	// Whole counts the nodes and edges of the whole graph, and may be an estimate. If it
	// is left zero, the size of Graph is used.
	Whole Size
}

// Around finds the communities of one node. By default it runs mixture on the nodes near that
// one. The parameters come from [ParseAround], or are the zero Params, which stand for the defaults.
//
// If it needs edges that the part does not have, it returns no result, and lists in
// missing the nodes whose edges it needs. Add those edges to the part, and call it again.
// If Part.Known is nil, one call is enough. Only known nodes are members of the result.
func Around(ctx context.Context, part Part, node uint32, p Params) (r Result, missing []uint32, err error) {
	if err := part.check(node); err != nil {
		return Result{}, nil, err
	}
	if part.Whole == (Size{}) {
		part.Whole = Size{Nodes: int64(part.Graph.NodeCount()), Edges: part.Graph.EdgeCount()}
	}
	p, err = p.checkAround()
	if err != nil {
		return Result{}, nil, err
	}
	typed := aroundSettings().typed(p)
	if typed.method == expansionMethod {
		return expandAround(ctx, part, node, typed.expansion)
	}
	return mixtureAround(ctx, part, node, typed.vicinity)
}

func mixtureAround(ctx context.Context, part Part, node uint32, p vicinity.Params) (Result, []uint32, error) {
	known := vicinity.Part{Graph: part.Graph.Undirected(), Known: part.Known, Nodes: part.Whole.Nodes}
	found, err := vicinity.Around(ctx, known, node, p, parallel.Workers(0))
	if err != nil || len(found.Missing) > 0 {
		return Result{}, found.Missing, err
	}
	warnings := mixtureEntry().Warnings(part.Graph)
	if found.CutShort {
		warnings = append(warnings, fmt.Sprintf("the node's strongest community goes on beyond the nodes near it, "+
			"and only those are listed; to list more, raise the parameter reach from %d", p.Reach))
	}
	return Result{Cover: found.Cover, Converged: found.Converged, Warnings: warnings}, nil, nil
}

func expandAround(ctx context.Context, part Part, node uint32, p expansion.Params) (Result, []uint32, error) {
	localExpansion := localExpansionEntry()
	undirected := algo.Scaled(localExpansion.view(part.Graph))
	// A mutual pair has become one edge. Such pairs are taken to be as common in the
	// whole graph as in the part.
	wholeEdges := float64(part.Whole.Edges) * float64(undirected.EdgeCount()) / float64(max(part.Graph.EdgeCount(), 1))
	known := expansion.Part{
		Graph: undirected,
		Known: part.Known,
		Nodes: part.Whole.Nodes,
		Edges: int64(math.Round(wholeEdges)),
	}

	found, missing, err := expansion.Around(ctx, known, node, p)
	if err != nil || len(missing) > 0 {
		return Result{}, missing, err
	}
	return Result{
		Cover:     found.Cover(part.Graph.NodeCount(), 1, nil),
		Converged: true,
		Warnings:  localExpansion.Warnings(part.Graph),
	}, nil, nil
}
