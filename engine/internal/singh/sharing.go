// Package singh maximises modularity: by recursive bisection for disjoint
// communities, and greedily or by a genetic search for overlapping ones. Those two score
//
//	Qx = 1/M * sum over c, i and j of g(p(i,c)) * g(p(j,c)) * (w(i,j) - k(i)*k(j)/M)
//
// p(i,c) is node i's share in community c, g the sharing function, k the strength
// and M the sum of k. All three take an undirected graph.
//
// See Singh, "Algorithm and Techniques for Overlapping Community Detection".
package singh

import (
	"fmt"
	"math"
)

// The sharing functions.
const (
	Exponential = "exponential"
	Logistic    = "logistic" // the paper's choice, under which halving a node gains nothing
)

// Sharing is the function g, which rises from g(0) = 0 to g(1) = 1.
type Sharing struct {
	Function string
	A        float64
}

// curve returns g and its slope.
func (s Sharing) curve() (g, slope func(p float64) float64) {
	if s.Function == Logistic {
		logistic := func(p float64) float64 { return 1 / (1 + math.Exp(s.A-2*s.A*p)) }
		low, span := logistic(0), logistic(1)-logistic(0)
		return func(p float64) float64 { return (logistic(p) - low) / span },
			func(p float64) float64 { l := logistic(p); return 2 * s.A * l * (1 - l) / span }
	}
	span := 1 - math.Exp(-s.A)
	return func(p float64) float64 { return (1 - math.Exp(-s.A*p)) / span },
		func(p float64) float64 { return s.A * math.Exp(-s.A*p) / span }
}

// warnings says when two copies of a community score more than one.
func (s Sharing) warnings() []string {
	if g, _ := s.curve(); 2*g(0.5)*g(0.5) <= 1 {
		return nil
	}
	return []string{fmt.Sprintf("at a=%g, extended modularity rewards copies of a community, so overlap is overstated; keep a from 1 to 1.5, and at most 1.76", s.A)}
}
