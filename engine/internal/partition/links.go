package partition

import (
	"math/bits"
	"slices"
)

// links sums one node's edge weights by community. It is a hash table of the size
// of the row, which stays in the processor's cache where an array by community would not.
type links struct {
	met   []link   // in order of their first edge
	table []uint32 // places in met, plus one
	shift uint32
	_     [64]byte // keeps those of two workers out of one cache line
}

type link struct {
	community uint32
	weight    float64
}

// reset forgets everything, and makes room for that many communities.
func (l *links) reset(most int) {
	width := min(bits.Len(uint(most))+2, 32)
	l.met, l.shift = l.met[:0], uint32(32-width)
	l.table = slices.Grow(l.table[:0], 1<<width)[:1<<width]
	clear(l.table)
}

func (l *links) slot(c uint32) *uint32 {
	for i := c * 0x9e3779b1 >> (l.shift & 31); ; i = (i + 1) & uint32(len(l.table)-1) {
		if at := &l.table[i]; *at == 0 || l.met[*at-1].community == c {
			return at
		}
	}
}

func (l *links) add(c uint32, w float64) {
	if at := l.slot(c); *at != 0 {
		l.met[*at-1].weight += w
	} else {
		l.met = append(l.met, link{c, w})
		*at = uint32(len(l.met))
	}
}

func (l *links) to(c uint32) float64 {
	if at := *l.slot(c); at != 0 {
		return l.met[at-1].weight
	}
	return 0
}
