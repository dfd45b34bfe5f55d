package writeback

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
)

// attempt is one go at carrying out a plan. It changes neither the plan nor what
// was read, so that a transaction that rolls back can start over.
type attempt struct {
	*Writer
	*plan
	committer
	to      cypher.Target
	live    map[int64]place
	skipped []bool // by position in plan.nodes
}

// apply goes in an order that leaves nothing dangling wherever it stops: new
// communities, then nodes, then overlaps and figures, then the retired.
func (w *Writer) apply(ctx context.Context, p *plan, c committer) (want layer, done Changes, err error) {
	a := &attempt{w, p, c, w.target(), maps.Clone(w.stored.live), make([]bool, len(p.nodes))}
	done = p.changes()
	for _, s := range []step{a.addCommunities(), a.writeNodes(), a.clearOutsiders()} {
		if err := c.run(ctx, s); err != nil {
			return nil, done, err
		}
	}
	want, rest := p.want, p.communities
	if slices.Contains(a.skipped, true) {
		want = slices.Clone(want)
		for i, u := range p.nodes {
			if a.skipped[i] {
				want[u] = nil
				done.Nodes--
				done.NodesSkipped++
			}
		}
		rest = w.planCommunities(want, a.live)
	}
	emptied := make([]int, len(rest.retire))
	for _, s := range []step{a.unlinkOverlaps(rest), a.linkOverlaps(rest), a.updateCommunities(rest), a.retireCommunities(rest, emptied)} {
		if err := c.run(ctx, s); err != nil {
			return nil, done, err
		}
	}
	for _, n := range emptied {
		done.Emptied += n
	}
	return want, done, nil
}

// expectCount runs a statement that returns how many things it wrote.
func expectCount(tx *adapter.Tx, s cypher.Statement, want int) error {
	return tx.Each(s, func(r adapter.Row) error {
		if r[0].(int64) != int64(want) {
			return errVanished
		}
		return nil
	})
}

func (c communities) columns(ids []int64) (sizes []int64, conductances []float64) {
	for _, id := range ids {
		sizes, conductances = append(sizes, c.figures[id].size), append(conductances, c.figures[id].conductance)
	}
	return sizes, conductances
}

func (a *attempt) addCommunities() step {
	return step{Work: adapter.Work{Items: len(a.add)}, write: func(tx *adapter.Tx, lo, hi int, doubt bool) error {
		ids := a.add[lo:hi]
		sizes, conductances := a.columns(ids)
		return tx.Each(a.to.AddCommunities(ids, sizes, conductances, doubt), func(r adapter.Row) error {
			nodes := r[0].([]any)
			if len(nodes) != len(ids) {
				return errVanished
			}
			for i, id := range ids {
				a.live[id] = place{node: nodes[i].(int64), figures: a.figures[id]}
			}
			return nil
		})
	}}
}

// writeNodes changes a node's properties and relationships in one transaction.
func (a *attempt) writeNodes() step {
	work := adapter.Work{Name: "writing memberships", Items: len(a.nodes), Cost: func(i int) int { return a.nodeCost(a.plan, a.nodes[i]) }}
	// Batches that only add relationships lock communities in one order, so one can
	// set its properties while the other links. Deleting locks them in any order.
	if len(a.Writer.record.owned.MembershipTypes) == 0 {
		work.Writers = 2
	}
	return step{Work: work, write: func(tx *adapter.Tx, lo, hi int, doubt bool) error {
		if err := a.setProperties(tx, lo, hi); err != nil {
			return err
		}
		var gone []int64
		var bare, linked []uint32
		for i, u := range a.nodes[lo:hi] {
			switch {
			case a.skipped[lo+i]:
				gone = append(gone, a.graph.IDs[u])
			case doubt || slices.ContainsFunc(a.stored.copies, func(c storedCopy) bool { return c.relationships && len(c.layer[u]) > 0 }):
				linked = append(linked, u)
			default:
				bare = append(bare, u)
			}
		}
		// A skipped node may only have lost its label or changed its key.
		if err := a.clear(tx, gone); err != nil {
			return err
		}
		if err := a.prune(tx, linked); err != nil {
			return err
		}
		if err := a.linkMembers(tx, linked, true); err != nil {
			return err
		}
		return a.linkMembers(tx, bare, false)
	}}
}

func (a *attempt) setProperties(tx *adapter.Tx, lo, hi int) error {
	n := hi - lo
	nodes, keys, ids, coefficients := make([]int64, n), make([]any, n), make([][]int64, n), make([][]float64, n)
	for i, u := range a.nodes[lo:hi] {
		nodes[i], keys[i] = a.graph.IDs[u], adapter.KeyValue(a.graph.Keys[u])
		ids[i], coefficients[i] = columns(a.want[u])
		a.skipped[lo+i] = true
	}
	return tx.Each(a.to.SetProperties(nodes, keys, ids, coefficients), func(r adapter.Row) error {
		for _, i := range r[0].([]any) {
			a.skipped[lo+int(i.(int64))] = false
		}
		return nil
	})
}

func (a *attempt) prune(tx *adapter.Tx, members []uint32) error {
	if len(members) == 0 || len(a.to.Owned.MembershipTypes) == 0 {
		return nil
	}
	nodes, keep := make([]int64, len(members)), make([][]int64, len(members))
	for i, u := range members {
		nodes[i], keep[i] = a.graph.IDs[u], []int64{}
		for _, m := range a.want[u] {
			keep[i] = append(keep[i], a.live[m.id].node)
		}
	}
	return tx.Each(a.to.PruneMemberships(nodes, keep), nil)
}

// linkMembers goes community by community, so that each is looked up and checked once.
func (a *attempt) linkMembers(tx *adapter.Tx, members []uint32, mayExist bool) error {
	if a.to.Names.MembershipType == "" {
		return nil
	}
	type link struct {
		community, node int64
		coefficient     float64
	}
	var links []link
	for _, u := range members {
		for _, m := range a.want[u] {
			links = append(links, link{a.live[m.id].node, a.graph.IDs[u], m.coefficient})
		}
	}
	slices.SortStableFunc(links, func(x, y link) int { return cmp.Compare(x.community, y.community) })
	var communities []int64
	var nodes [][]int64
	var coefficients [][]float64
	for i, l := range links {
		if i == 0 || l.community != links[i-1].community {
			communities, nodes, coefficients = append(communities, l.community), append(nodes, nil), append(coefficients, nil)
		}
		last := len(communities) - 1
		nodes[last], coefficients[last] = append(nodes[last], l.node), append(coefficients[last], l.coefficient)
	}
	if len(links) == 0 {
		return nil
	}
	return expectCount(tx, a.to.Link(communities, nodes, coefficients, mayExist), len(links))
}

// clear takes the job's properties and relationships off nodes that are not in the projection.
func (a *attempt) clear(tx *adapter.Tx, nodes []int64) error {
	if len(nodes) == 0 {
		return nil
	}
	for _, prefix := range a.to.Owned.Prefixes {
		if err := tx.Each(cypher.RemoveProperties(prefix, a.ownLabels, nodes), nil); err != nil {
			return err
		}
	}
	if len(a.to.Owned.MembershipTypes) == 0 {
		return nil
	}
	return tx.Each(a.to.PruneMemberships(nodes, slices.Repeat([][]int64{{}}, len(nodes))), nil)
}

func (a *attempt) clearOutsiders() step {
	cost := func(i int) int { return 1 + a.stored.outsider[a.outsiders[i]] }
	return step{Work: adapter.Work{Name: "removing memberships", Items: len(a.outsiders), Cost: cost},
		write: func(tx *adapter.Tx, lo, hi int, _ bool) error { return a.clear(tx, a.outsiders[lo:hi]) }}
}

func (a *attempt) unlinkOverlaps(c communities) step {
	return step{Work: adapter.Work{Items: len(c.unlink)}, write: func(tx *adapter.Tx, lo, hi int, _ bool) error {
		var from, to []int64
		for _, pair := range c.unlink[lo:hi] {
			from, to = append(from, pair[0]), append(to, pair[1])
		}
		return tx.Each(a.to.DeleteOverlaps(from, to), nil)
	}}
}

func (a *attempt) linkOverlaps(c communities) step {
	return step{Work: adapter.Work{Name: "writing overlaps", Items: len(c.link)}, write: func(tx *adapter.Tx, lo, hi int, mayExist bool) error {
		var from, to, shared []int64
		for _, o := range c.link[lo:hi] {
			from, to, shared = append(from, a.live[o.ids[0]].node), append(to, a.live[o.ids[1]].node), append(shared, o.shared)
			mayExist = mayExist || o.exists
		}
		return expectCount(tx, a.to.PutOverlaps(from, to, shared, mayExist), hi-lo)
	}}
}

func (a *attempt) updateCommunities(c communities) step {
	return step{Work: adapter.Work{Items: len(c.update)}, write: func(tx *adapter.Tx, lo, hi int, _ bool) error {
		var nodes []int64
		for _, id := range c.update[lo:hi] {
			nodes = append(nodes, a.live[id].node)
		}
		sizes, conductances := c.columns(c.update[lo:hi])
		return tx.Each(a.to.UpdateCommunities(nodes, sizes, conductances), nil)
	}}
}

// retireCommunities leaves at a batch's first place in emptied how many it emptied.
func (a *attempt) retireCommunities(c communities, emptied []int) step {
	return step{Work: adapter.Work{Items: len(c.retire)}, write: func(tx *adapter.Tx, lo, hi int, _ bool) error {
		return tx.Each(a.to.RetireCommunities(c.retire[lo:hi]), func(r adapter.Row) error {
			emptied[lo] = int(r[0].(int64))
			return nil
		})
	}}
}
