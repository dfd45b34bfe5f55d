package propose

import "slices"

// filter returns the items that pass a test, in a new list.
func filter[T any](items []T, passes func(T) bool) []T {
	var passed []T
	for _, item := range items {
		if passes(item) {
			passed = append(passed, item)
		}
	}
	return passed
}

// groupBy returns the items that have the same key together. Groups and items keep their order.
func groupBy[T any, K comparable](items []T, keyOf func(T) K) [][]T {
	var groups [][]T
	positions := map[K]int{}
	for _, item := range items {
		key := keyOf(item)
		if _, isKnown := positions[key]; !isKnown {
			positions[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[positions[key]] = append(groups[positions[key]], item)
	}
	return groups
}

func appendNew(names []string, name string) []string {
	if slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

// common returns the names that are in both lists.
func common(a, b []string) []string {
	return filter(a, func(name string) bool { return slices.Contains(b, name) })
}

// without returns the names of a that are not in b.
func without(a, b []string) []string {
	return filter(a, func(name string) bool { return !slices.Contains(b, name) })
}
