package graph

import (
	"errors"
	"math"
)

// Aggregation says how the weights of parallel edges merge.
type Aggregation string

// The aggregations. Single keeps one of the parallel edges, and so that row
// order cannot matter it is the heaviest.
const (
	Sum    Aggregation = "sum"
	Max    Aggregation = "max"
	Min    Aggregation = "min"
	Single Aggregation = "single"
)

// Merge returns the weight that stands for parallel edges, whose weights must
// be in ascending order so that a sum rounds the same way every time.
func (a Aggregation) Merge(ascending []float64) float64 {
	switch a {
	case Max, Single:
		return ascending[len(ascending)-1]
	case Min:
		return ascending[0]
	default:
		total := 0.0
		for _, w := range ascending {
			total += w
		}
		return total
	}
}

// Rules say how edges become a graph.
type Rules struct {
	Directed    bool
	Weighted    bool
	Aggregation Aggregation // Sum when empty
}

// Dropped counts the edges that did not become an edge of their own.
type Dropped struct {
	SelfLoops   int64 `json:"selfLoops"`
	ZeroWeights int64 `json:"zeroWeights"`
	Parallel    int64 `json:"parallel"` // merged into another edge
}

// CheckWeight returns an error unless w is finite and not negative. The message
// continues a sentence whose subject is the weight.
func CheckWeight(w float64) error {
	switch {
	case math.IsNaN(w):
		return errors.New("is NaN")
	case math.IsInf(w, 0):
		return errors.New("is infinite")
	case w < 0:
		return errors.New("is negative")
	}
	return nil
}
