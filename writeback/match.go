package writeback

import (
	"cmp"
	"slices"

	"github.com/venngraph/venn/engine/cover"
)

// Lineage says what became of the previous run's communities.
type Lineage struct {
	Kept    int `json:"kept"`    // have their old id
	Born    int `json:"born"`    // have a new id
	Retired int `json:"retired"` // old ids that are gone
	Merged  int `json:"merged"`  // new communities that hold most of two or more old ones
	Split   int `json:"split"`   // old communities that supply most of two or more new ones
}

// kin is an old and a new community that share half of the smaller one, or a fifth of their union.
type kin struct {
	old, found uint32
	shared     int
	jaccard    float64
}

// relatives returns all kin, the most alike first.
func relatives(old, found *cover.Cover) []kin {
	var all []kin
	var met []uint32
	shared := make([]int, old.CommunityCount())
	for c := range uint32(found.CommunityCount()) {
		members := found.Members(c)
		for _, u := range members {
			for _, m := range old.Of(u) {
				if shared[m.Community]++; shared[m.Community] == 1 {
					met = append(met, m.Community)
				}
			}
		}
		for _, o := range met {
			both, size := shared[o], len(old.Members(o))
			if union := size + len(members) - both; 2*both >= min(size, len(members)) || 5*both >= union {
				all = append(all, kin{o, c, both, float64(both) / float64(union)})
			}
			shared[o] = 0
		}
		met = met[:0]
	}
	slices.SortFunc(all, func(a, b kin) int {
		return cmp.Or(cmp.Compare(b.jaccard, a.jaccard), cmp.Compare(a.old, b.old), cmp.Compare(a.found, b.found))
	})
	return all
}

// matchIDs gives each community of found the id of its closest relative that is
// still free, or else a new one from next on. The labels of old are its ids.
func matchIDs(old, found *cover.Cover, next int64) (ids []int64, lineage Lineage) {
	ids = slices.Repeat([]int64{-1}, found.CommunityCount())
	type tally struct {
		seen, taken bool
		parts       int
	}
	olds, founds := make([]tally, old.CommunityCount()), make([]tally, len(ids))
	for _, k := range relatives(old, found) {
		o, f := &olds[k.old], &founds[k.found]
		if !o.taken && !f.taken {
			ids[k.found], o.taken, f.taken = old.Label(k.old), true, true
			lineage.Kept++
		}
		// A community counts only towards its closest relative, so that one that lies
		// inside another, now as before, is no merge or split.
		if !o.seen && 2*k.shared > len(old.Members(k.old)) {
			if f.parts++; f.parts == 2 {
				lineage.Merged++
			}
		}
		if !f.seen && 2*k.shared > len(found.Members(k.found)) {
			if o.parts++; o.parts == 2 {
				lineage.Split++
			}
		}
		o.seen, f.seen = true, true
	}
	for c := range ids {
		if ids[c] < 0 {
			ids[c] = next + int64(lineage.Born)
			lineage.Born++
		}
	}
	lineage.Retired = old.CommunityCount() - lineage.Kept
	return ids, lineage
}
