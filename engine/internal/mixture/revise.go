package mixture

import (
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

// These are choices, between the user's work for each changed community and a result that falls behind the graph.
const (
	// minMovedShare is how much of a nudged node's mass must change its community for the node to move.
	minMovedShare = 0.2
	// maxFreeShare is the share of the arcs that free nodes may have. Beyond it the whole graph is
	// searched, which can also tell if the earlier cover has become a worse start than a fresh one.
	maxFreeShare = 0.6
)

// revision is a search that starts from the earlier cover, and stays within the reach of the changes.
//
// A search of the whole graph would also move nodes far from any change, only because the last one stopped
// short or broke a tie another way. Those moves gain next to nothing, and each makes a community's summary stale.
type revision struct {
	*detection
	search *search

	edgeless map[newMembership]bool // the earlier memberships that the model could give no edge at the start
	hadEdges []bool                 // by community at the start
	waiting  []uint32               // the nodes that the next sweep visits
	isListed []bool                 // by node: it is in waiting
}

// revise is Detect for a graph whose changes are known. g is prepared, and the user's graph has n nodes.
// ok is false if so much has changed that the whole graph should be searched.
func revise(
	ctx context.Context, g *graph.Graph, original []uint32, n int, p Params, opt Options,
) (result Result, ok bool, err error) {
	massGraph := withMasses(g)
	sameNumbers := make([]uint32, g.NodeCount())
	for u := range sameNumbers {
		sameNumbers[u] = uint32(u)
	}
	net, err := newNetwork(ctx, massGraph, sameNumbers, opt.Workers)
	if err != nil {
		return Result{}, false, err
	}
	net.quick = opt.Quick
	d := &detection{Params: p, Options: opt, graph: g, original: original, net: net, order: visitOrder(net.n, opt.Seed)}
	reach := d.findReach()
	if reach.freeShareOf(net) > maxFreeShare {
		return Result{}, false, nil
	}

	r, err := d.newRevision(ctx, massGraph, reach)
	if err != nil {
		return Result{}, false, err
	}
	converged, err := r.run(ctx)
	if err != nil {
		return Result{}, false, err
	}
	significant, err := d.postProcess(ctx, searchResult{model: r.search.model, resumed: true})
	if err != nil {
		return Result{}, false, err
	}
	result = Result{Cover: r.patch(n), Converged: converged, Resumed: true, Confined: true, Random: !significant}
	return result, true, ctx.Err()
}

func (d *detection) newRevision(ctx context.Context, massGraph *graph.Graph, reach reach) (*revision, error) {
	byPart, err := d.groupNewNodes(ctx, massGraph, reach)
	if err != nil {
		return nil, err
	}
	m, err := d.restoreModel(ctx, byPart)
	if err != nil {
		return nil, err
	}
	m.reach = reach
	r := &revision{detection: d, edgeless: d.restoreMemberships(m), isListed: make([]bool, m.n)}
	for _, c := range m.communities {
		r.hadEdges = append(r.hadEdges, c.edges > 0)
	}
	r.search = newSearch(m, d.order, 0, d.Options)
	d.cliques, err = r.cliquesInReach(ctx)
	return r, err
}

// cliquesInReach returns the cliques that the changes could have made: those that have half their nodes in reach.
func (r *revision) cliquesInReach(ctx context.Context) (*cliqueList, error) {
	reach := r.search.reach
	found, err := r.net.findCliquesFrom(ctx, slices.DeleteFunc(r.net.seedOrder(), reach.isFixed))
	kept := new(cliqueList)
	for i := range found.count() {
		fixedCount := 0
		for _, u := range found.at(i) {
			if reach.isFixed(u) {
				fixedCount++
			}
		}
		if 2*fixedCount <= len(found.at(i)) {
			kept.add(found.at(i))
		}
	}
	return kept, err
}

// run alternates sweeps and regroupings, as search.run does, and reports whether they ended within maxRounds.
func (r *revision) run(ctx context.Context) (converged bool, err error) {
	s := r.search
	for _, u := range s.order {
		if !s.reach.isFixed(u) {
			r.enlist(u)
		}
	}
	cliques, previousScore := r.cliques, math.Inf(-1)
	for round := range maxRounds {
		for range s.effort().sweepsPerRound {
			if err := r.sweep(ctx); err != nil {
				return false, err
			}
		}
		s.refit()
		if round == 0 {
			r.nudgeNeighboursOfNewNodes()
		} else {
			// Each refit shifts the gains a little, so moves could otherwise undo each other for ever.
			score := s.score()
			if score-previousScore < tie {
				return true, nil
			}
			previousScore = score
		}
		regrouped, err := r.regroup(ctx, cliques)
		if err != nil {
			return false, err
		}
		if regrouped == 0 && len(r.waiting) == 0 {
			return true, nil
		}
		s.refit()
		if !s.isSmall() {
			cliques = nil
		}
	}
	return false, nil
}

// enlist has the next sweep visit u.
func (r *revision) enlist(u uint32) {
	r.search.reach[u] = max(r.search.reach[u], nudged)
	if !r.isListed[u] {
		r.isListed[u] = true
		r.waiting = append(r.waiting, u)
	}
}

// enlistIfDue enlists a node that has seen enough changes around it.
func (r *revision) enlistIfDue(u uint32) {
	if s := r.search; int(s.nearbyChanges[u]) > s.degree(u)/edgesPerChange {
		r.enlist(u)
	}
}

// nudgeNeighboursOfNewNodes enlists the far end of each edge that a new node has left in
// the background. An edge that has a community only confirms what its far end had.
func (r *revision) nudgeNeighboursOfNewNodes() {
	s := r.search
	for u := range uint32(s.n) {
		if !s.reach.isFree(u) || len(r.earlierOf(u)) > 0 {
			continue
		}
		for i, v := range s.neighbours(u) {
			if s.communityOf(edge{node: u, index: uint32(i)}) == background {
				r.enlist(v)
			}
		}
	}
}

// sweep lets each waiting node reassign its edges. One that does is free from then on.
func (r *revision) sweep(ctx context.Context) error {
	const cancelCheckInterval = 256
	s, visits := r.search, r.waiting
	r.waiting = nil
	for i, u := range visits {
		if i%cancelCheckInterval == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		r.isListed[u] = false
		s.nearbyChanges[u] = 0
		moves, gain := s.choosers[0].choose(u, tie)
		if len(moves) == 0 {
			continue
		}
		if !s.reach.isFree(u) && (gain <= resumeMinGain || !s.movesMuchOf(u, moves)) {
			continue
		}
		s.reach[u] = free
		s.commit(moves)
		s.markNeighbours(u)
		// That a new node finds its place is no reason for its neighbours to leave theirs.
		isNew := len(r.earlierOf(u)) == 0
		for _, v := range s.neighbours(u) {
			if !isNew || !s.reach.isFixed(v) {
				r.enlistIfDue(v)
			}
		}
	}
	s.afterSweep()
	return nil
}

// movesMuchOf reports whether some moves of the edges of u would change its coefficients by minMovedShare.
func (m *model) movesMuchOf(u uint32, moves []move) bool {
	n := &m.nodes[u]
	var after algo.Links
	after.Reset(len(n.memberships) + len(moves))
	for _, mem := range n.memberships {
		after.Add(mem.community, float64(mem.weight))
	}
	for _, mv := range moves {
		w := float64(m.weight(m.arc(mv.edge)))
		after.Add(m.communityOf(mv.edge), -w)
		after.Add(mv.to, w)
	}
	insideAfter := float64(n.inside) - after.To(background)
	kept := 0.0
	for _, mem := range n.memberships {
		kept += min(float64(mem.weight)/float64(n.inside), after.To(mem.community)/insideAfter)
	}
	return 1-kept >= minMovedShare
}

// regroup is search.regroup for the communities that are due or new, and for some cliques.
// It enlists the nodes that this has changed enough.
func (r *revision) regroup(ctx context.Context, cliques *cliqueList) (made int, err error) {
	s := r.search
	hasWork := cliques.count() > 0
	for c := range s.changedEdges {
		if c == background || (c <= len(r.Changes.Due) && !r.Changes.Due[c-1]) {
			s.changedEdges[c] = 0
		}
		hasWork = hasWork || s.changedEdges[c] > 0
	}
	if !hasWork {
		return 0, nil
	}

	before := slices.Clone(s.nearbyChanges)
	if made, err = s.regroup(ctx, cliques); err != nil {
		return 0, err
	}
	for _, u := range s.order {
		if s.nearbyChanges[u] != before[u] {
			s.reach[u] = free
			r.enlistIfDue(u)
		}
	}
	return made, nil
}
