package via

// candidate is a member, and how similar it is to the owner of a list.
type candidate struct {
	member uint32
	score  float64
	lot    uint64 // decides between equal scores
}

func (c candidate) worse(d candidate) bool {
	return c.score < d.score || (c.score == d.score && c.lot < d.lot)
}

// lot returns a number that looks random, and is different for every pair of members.
//
// Ties are common: everyone who bought just one product is equally like its other buyers. If the
// lowest number won, all of them would choose the same few, who would become hubs for no reason.
func lot(u, v uint32) uint64 { return scramble(uint64(min(u, v))<<32 | uint64(max(u, v))) }

// scramble is a one-to-one hash: the output function of SplitMix64, doi:10.1145/2714064.2660195.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// topList keeps the best k of the candidates that it is offered.
type topList struct {
	owner      uint32
	k          int
	candidates []candidate // once there are k, a heap with the worst first
	least      float64     // a lower score has no chance
}

func (l *topList) reset(owner uint32, k int) {
	*l = topList{owner: owner, k: k, candidates: l.candidates[:0]}
}

func (l *topList) offer(member uint32, score float64) {
	c := candidate{member: member, score: score, lot: lot(l.owner, member)}
	switch {
	case len(l.candidates) < l.k:
		l.candidates = append(l.candidates, c)
		if len(l.candidates) < l.k {
			return
		}
		for i := l.k/2 - 1; i >= 0; i-- {
			l.sink(i)
		}
	case l.candidates[0].worse(c):
		l.candidates[0] = c
		l.sink(0)
	}
	l.least = l.candidates[0].score
}

// sink moves a candidate down the heap until none below it is worse.
func (l *topList) sink(i int) {
	heap := l.candidates
	for child := 2*i + 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].worse(heap[child]) {
			child++
		}
		if !heap[child].worse(heap[i]) {
			return
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
}
