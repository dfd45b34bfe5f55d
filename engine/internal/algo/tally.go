package algo

// Tally sums positive weights by number, and clears in the time it took to fill.
type Tally struct {
	Weight []float64
	Met    []uint32 // the numbers that have a weight, in order of their first
	_      [64]byte // keeps the tallies of two workers out of one cache line
}

// NewTally returns a tally for the numbers below n.
func NewTally(n int) *Tally { return &Tally{Weight: make([]float64, n)} }

// Add adds w, which must be above 0, to number i.
func (t *Tally) Add(i uint32, w float64) {
	if t.Weight[i] == 0 {
		t.Met = append(t.Met, i)
	}
	t.Weight[i] += w
}

// Clear forgets everything.
func (t *Tally) Clear() {
	for _, i := range t.Met {
		t.Weight[i] = 0
	}
	t.Met = t.Met[:0]
}

// PerWorker returns a function that gives each worker its own value, made at first use.
func PerWorker[T any](env Env, create func() *T) func(worker int) *T {
	all := make([]*T, env.Threads())
	return func(worker int) *T {
		if all[worker] == nil {
			all[worker] = create()
		}
		return all[worker]
	}
}
