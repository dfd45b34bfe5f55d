// Package exportgen makes small random graphs with names, as the rows of an exported file.
package exportgen

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// Edge is one row.
type Edge struct {
	Source, Target string
	Weight         int64
}

// Graph has no loop, and no two edges between the same nodes.
type Graph []Edge

// NodeCount returns the number of different names.
func (g Graph) NodeCount() int {
	names := map[string]bool{}
	for _, e := range g {
		names[e.Source], names[e.Target] = true, true
	}
	return len(names)
}

// word returns a different word for each number below 1,000.
func word(u int) string {
	const syllables = "bodakelimupirasotuze"
	syllable := func(digit int) string { return syllables[2*digit : 2*digit+2] }
	return syllable(u%10) + syllable(u/10%10) + syllable(u/100)
}

// namings are the ways in which files name their nodes.
var namings = []func(u int) string{
	func(u int) string { return fmt.Sprint(u) },
	func(u int) string { return fmt.Sprint(u + 1) },
	func(u int) string { return fmt.Sprint("n", u) },
	func(u int) string { return word(u) },
	func(u int) string { return strings.ToUpper(word(u)[:1]) + word(u)[1:] },
	func(u int) string { return word(u) + "@example.com" },
}

// named gives some pairs of nodes names and weights, and half of the time a random order.
func named(random *rand.Rand, pairs [][2]int) (g Graph) {
	name := namings[random.IntN(len(namings))]
	for _, pair := range pairs {
		g = append(g, Edge{Source: name(pair[0]), Target: name(pair[1]), Weight: 1 + random.Int64N(5)})
	}
	if random.IntN(2) == 0 {
		random.Shuffle(len(g), func(i, j int) { g[i], g[j] = g[j], g[i] })
	}
	return g
}

// Dense returns a ring of 16 to 60 nodes, in which each also has an edge to one or two nodes further on.
func Dense(random *rand.Rand) Graph {
	nodes := 16 + random.IntN(45)
	var pairs [][2]int
	for u := range nodes {
		pairs = append(pairs, [2]int{u, (u + 1) % nodes})
		for _, step := range random.Perm(nodes/2 - 2)[:1+random.IntN(2)] {
			pairs = append(pairs, [2]int{u, (u + 2 + step) % nodes})
		}
	}
	return named(random, pairs)
}

// Shapes returns the graphs whose rows least resemble those of most others: stars, a matching, a path, trees and a
// two-sided list. It also returns a dense graph.
func Shapes(random *rand.Rand) (graphs []Graph) {
	size := 2 + random.IntN(40)
	for _, pair := range []func(u int) [2]int{
		func(u int) [2]int { return [2]int{0, u} },
		func(u int) [2]int { return [2]int{u, 0} },
		func(u int) [2]int { return [2]int{2*u - 2, 2*u - 1} },
		func(u int) [2]int { return [2]int{u - 1, u} },
		func(u int) [2]int { return [2]int{u, random.IntN(u)} },
		func(u int) [2]int { return [2]int{random.IntN(u), u} },
		func(u int) [2]int { return [2]int{u / 2, size + 1 + u%3} },
	} {
		var pairs [][2]int
		for u := 1; u <= size; u++ {
			pairs = append(pairs, pair(u))
		}
		graphs = append(graphs, named(random, pairs))
	}
	return append(graphs, Dense(random))
}
