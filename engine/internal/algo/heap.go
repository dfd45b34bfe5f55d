package algo

// Heap gives out items by rising key, and then by rising number. Unlike
// container/heap, it does not allocate for each item.
type Heap []keyed

type keyed struct {
	key  float64
	item uint32
}

func (a keyed) before(b keyed) bool { return a.key < b.key || (a.key == b.key && a.item < b.item) }

// Push adds an item.
func (h *Heap) Push(key float64, item uint32) {
	added := keyed{key, item}
	*h = append(*h, added)
	all, at := *h, len(*h)-1
	for ; at > 0 && added.before(all[(at-1)/2]); at = (at - 1) / 2 {
		all[at] = all[(at-1)/2]
	}
	all[at] = added
}

// Least returns the key of the next item.
func (h Heap) Least() float64 { return h[0].key }

// Pop removes and returns the next item.
func (h *Heap) Pop() (key float64, item uint32) {
	all := *h
	top, last, at := all[0], all[len(all)-1], 0
	*h = all[:len(all)-1]
	for child := 1; child < len(*h); at, child = child, 2*child+1 {
		if child+1 < len(*h) && all[child+1].before(all[child]) {
			child++
		}
		if !all[child].before(last) {
			break
		}
		all[at] = all[child]
	}
	all[at] = last
	return top.key, top.item
}
