package metric

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// omega is the index of Collins and Dent. It never lists the pairs of a large
// community. The pairs of a set L of nodes, by the communities that they share,
// are the terms of P(L) = sum over pairs of z^(shared), and
//
//	P(L) = (pairs in L) + sum over communities c of (z - 1) * P(the members of c in L)
//
// where the inner P counts only the communities after c. That takes 2^k steps for a
// node in k large communities, so a node with few partners, or very many
// communities, has its pairs counted one by one instead.
func omega(ctx context.Context, x, y side, n int) (float64, error) {
	if n < 2 {
		return 1, nil
	}
	p := newPairCounter(x, y)
	all := make([]kind, len(p.kinds))
	for i := range all {
		all[i] = kind{uint32(i), 0}
	}
	if p.count(ctx, all, shared{}); ctx.Err() != nil {
		return 0, ctx.Err()
	}
	pairs := float64(n) * float64(n-1) / 2
	var same, chance int64
	var inX, inY []int64
	for i, row := range p.expand() {
		for j, count := range row {
			*cell(&inX, i) += count
			*cell(&inY, j) += count
			if i == j {
				same += count
			}
		}
	}
	expected := 0.0
	for i := range min(len(inX), len(inY)) {
		expected += float64(inX[i]) / pairs * float64(inY[i]) / pairs
		chance = max(chance, min(inX[i], inY[i]))
	}
	if float64(chance) == pairs { // every pair shares the same number, in both
		return 1, nil
	}
	return (float64(same)/pairs - expected) / (1 - expected), nil
}

// shared counts communities in each of the two covers.
type shared struct{ x, y int32 }

// table counts pairs by what they share in each cover.
type table [][]int64

func cell[T int64 | []int64](list *[]T, i int) *T {
	if i >= len(*list) {
		*list = append(*list, make([]T, i+1-len(*list))...)
	}
	return &(*list)[i]
}

func (t *table) add(x, y int, count int64) { *cell(cell((*[][]int64)(t), x), y) += count }

// kind is the nodes that have the same communities, and how many of those a step has passed.
type kind struct{ id, passed uint32 }

type pairCounter struct {
	kinds  [][]uint32 // each kind's communities of both covers, ascending
	nodes  []int64    // of each kind
	firstY uint32     // the number of the second cover's first community
	terms  map[shared]*table

	spans []struct{ lo, hi int } // by community: its entries in the current step
	with  []shared               // by kind: what it shares with the one being counted
	done  []bool
	met   []uint32
}

func newPairCounter(x, y side) *pairCounter {
	p := &pairCounter{firstY: uint32(len(x.sizes)), terms: map[shared]*table{}, spans: make([]struct{ lo, hi int }, len(x.sizes)+len(y.sizes))}
	var lists [][]uint32
	for u := range uint32(x.NodeCount()) {
		if !x.counts(u) {
			continue
		}
		list := make([]uint32, 0, len(x.Of(u))+len(y.Of(u)))
		for _, m := range x.Of(u) {
			list = append(list, m.Community)
		}
		for _, m := range y.Of(u) {
			list = append(list, p.firstY+m.Community)
		}
		slices.Sort(list)
		lists = append(lists, list)
	}
	slices.SortFunc(lists, slices.Compare)
	for i, list := range lists {
		if i == 0 || !slices.Equal(list, lists[i-1]) {
			p.kinds, p.nodes = append(p.kinds, list), append(p.nodes, 0)
		}
		p.nodes[len(p.nodes)-1]++
	}
	p.with, p.done = make([]shared, len(p.kinds)), make([]bool, len(p.kinds))
	return p
}

func (p *pairCounter) plus(s shared, community uint32) shared {
	if community < p.firstY {
		return shared{s.x + 1, s.y}
	}
	return shared{s.x, s.y + 1}
}

// few is the size of a community whose pairs are cheaper to list.
const few = 24

type entry struct {
	community uint32
	kind
}

// count adds P(kinds) to the term that has a factor (z - 1) for each community in depth.
func (p *pairCounter) count(ctx context.Context, kinds []kind, depth shared) {
	if p.terms[depth] == nil {
		p.terms[depth] = new(table)
	}
	var entries []entry
	nodes := int64(0)
	for _, k := range kinds {
		nodes += p.nodes[k.id]
		for i, c := range p.kinds[k.id][k.passed:] {
			entries = append(entries, entry{c, kind{k.id, k.passed + uint32(i) + 1}})
		}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Compare(uint64(a.community)<<32|uint64(a.id), uint64(b.community)<<32|uint64(b.id))
	})
	ids := make([]uint32, len(entries))
	for i, e := range entries {
		if ids[i] = e.id; i == 0 || e.community != entries[i-1].community {
			p.spans[e.community].lo = i
		}
		p.spans[e.community].hi = i + 1
	}
	p.terms[depth].add(0, 0, nodes*(nodes-1)/2)
	for _, k := range kinds {
		mine, partners, large := p.kinds[k.id][k.passed:], 0, 0
		for _, c := range mine {
			size := p.spans[c].hi - p.spans[c].lo
			if partners += size; size > few {
				large++
			}
		}
		if (large == 0 || float64(partners) <= math.Ldexp(float64(len(mine)), large+2)) && ctx.Err() == nil {
			p.listPairs(k.id, mine, ids, p.terms[depth])
		}
	}
	entries = slices.DeleteFunc(entries, func(e entry) bool { return p.done[e.id] })
	for _, k := range kinds {
		p.done[k.id] = false
	}
	for len(entries) > 0 && ctx.Err() == nil {
		var members []kind
		c := entries[0].community
		for ; len(entries) > 0 && entries[0].community == c; entries = entries[1:] {
			members = append(members, entries[0].kind)
		}
		p.count(ctx, members, p.plus(depth, c))
	}
}

// listPairs moves the pairs of one kind with those not done yet, itself included, to their
// places in t, and takes the kind out of the spans of ids.
func (p *pairCounter) listPairs(id uint32, mine, ids []uint32, t *table) {
	with, met := p.with, p.met[:0]
	for _, c := range mine {
		span, step := &p.spans[c], p.plus(shared{}, c)
		kept := span.lo
		for _, other := range ids[span.lo:span.hi] {
			w := &with[other]
			if *w == (shared{}) {
				met = append(met, other)
			}
			if w.x, w.y = w.x+step.x, w.y+step.y; other != id {
				ids[kept] = other
				kept++
			}
		}
		span.hi = kept
	}
	var common [4][4]int64 // nearly all pairs share little
	moved := int64(0)
	for _, other := range met {
		w, pairs := with[other], p.nodes[id]*p.nodes[other]
		if other == id {
			pairs = p.nodes[id] * (p.nodes[id] - 1) / 2
		}
		if w.x|w.y < 4 {
			common[w.x][w.y] += pairs
		} else {
			t.add(int(w.x), int(w.y), pairs)
		}
		with[other], moved = shared{}, moved+pairs
	}
	common[0][0] = -moved
	for x, row := range common {
		for y, pairs := range row {
			if pairs != 0 {
				t.add(x, y, pairs)
			}
		}
	}
	p.met, p.done[id] = met, true
}

// expand multiplies out the factors (z - 1). Any overflow on the way cancels.
func (p *pairCounter) expand() (all table) {
	binomials := func(power int32) []int64 {
		row := []int64{1}
		for range power {
			row = append([]int64{0}, row...)
			for i := range len(row) - 1 {
				row[i] -= row[i+1]
			}
		}
		return row
	}
	for depth, t := range p.terms {
		for dx, bx := range binomials(depth.x) {
			for dy, by := range binomials(depth.y) {
				for i, row := range *t {
					for j, count := range row {
						all.add(i+dx, j+dy, count*bx*by)
					}
				}
			}
		}
	}
	return all
}
