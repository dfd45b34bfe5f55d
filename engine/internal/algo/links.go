package algo

import (
	"math/bits"
	"slices"
)

// Links sums one node's edge weights by community. It is a hash table of the size
// of the row, which stays in the processor's cache where a Tally of many would not.
type Links struct {
	Met   []Link   // in order of their first edge
	table []uint32 // places in Met, plus one
	shift uint32
	_     [64]byte // keeps those of two workers out of one cache line
}

// Link is the weight to one community.
type Link struct {
	Community uint32
	Weight    float64
}

// Reset forgets everything, and makes room for that many communities.
func (l *Links) Reset(most int) {
	width := min(bits.Len(uint(most))+2, 32)
	l.Met, l.shift = l.Met[:0], uint32(32-width)
	l.table = slices.Grow(l.table[:0], 1<<width)[:1<<width]
	clear(l.table)
}

func (l *Links) slot(c uint32) *uint32 {
	for i := c * 0x9e3779b1 >> (l.shift & 31); ; i = (i + 1) & uint32(len(l.table)-1) {
		if at := &l.table[i]; *at == 0 || l.Met[*at-1].Community == c {
			return at
		}
	}
}

// Add adds w to community c.
func (l *Links) Add(c uint32, w float64) {
	if at := l.slot(c); *at != 0 {
		l.Met[*at-1].Weight += w
	} else {
		l.Met = append(l.Met, Link{c, w})
		*at = uint32(len(l.Met))
	}
}

// To returns the weight to community c.
func (l *Links) To(c uint32) float64 {
	if at := *l.slot(c); at != 0 {
		return l.Met[at-1].Weight
	}
	return 0
}
