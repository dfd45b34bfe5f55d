package adapter

import (
	"context"
	"slices"

	"github.com/venngraph/venn/cypher"
)

// A sample holds the first relationships of a type, not random ones. If an import gave every client an email
// address and then every client a phone, a sample of HAS shows no phone. The server's statistics count the
// relationships of a type by the label at either end, and so reveal what a sample has missed.

// These limits bound the planning that the search costs the server. It asks about the largest types and labels
// first. A sample with many labels on one side is well mixed, and is trusted.
const (
	maxSearchedTypes = 8
	maxLabelsOnASide = 4
	maxSuspects      = 100
)

// typeSide is the starts or the ends of the relationships of a type.
type typeSide struct {
	relType string
	isStart bool
	sampled []sampledEnd
}

// withLabel returns the pattern of the relationships that have a label on this side.
func (s typeSide) withLabel(label string) cypher.Pattern {
	if s.isStart {
		return cypher.Pattern{From: label, Type: s.relType}
	}
	return cypher.Pattern{Type: s.relType, To: label}
}

func (s typeSide) hasSampled(label string) bool {
	return slices.ContainsFunc(s.sampled, func(end sampledEnd) bool { return slices.Contains(end.labels, label) })
}

// findMissedLinks returns the links of the largest types that their samples do not show.
func (db *DB) findMissedLinks(ctx context.Context, sampled []Link, nodes, sizes map[string]int64) ([]Link, error) {
	sides, err := db.incompleteSides(ctx, sampled, sizes)
	if err != nil {
		return nil, err
	}
	labels := largestFirst(nodes)
	var suspects []cypher.Pattern
	for _, side := range sides {
		for _, label := range labels {
			if len(suspects) < maxSuspects && !side.hasSampled(label) {
				suspects = append(suspects, side.withLabel(label))
			}
		}
	}
	counts, err := db.countEach(ctx, suspects)
	if err != nil {
		return nil, err
	}

	var patterns []cypher.Pattern
	var patternSizes []int64
	for i, count := range counts {
		if count > 0 && len(patterns) < maxSamples {
			patterns = append(patterns, suspects[i])
			patternSizes = append(patternSizes, count)
		}
	}
	samples, err := db.sampleEach(ctx, patterns, nil)
	if err != nil {
		return nil, err
	}

	var missed []Link
	for i, sample := range samples {
		sampleSize := min(patternSizes[i], cypher.SampleSize)
		for _, link := range sample {
			// A link with several new labels is in several samples.
			if slices.ContainsFunc(missed, func(other Link) bool { return compareLinkNames(link, other) == 0 }) {
				continue
			}
			link.Relationships = scaledUp(link.Sampled, sampleSize, patternSizes[i])
			missed = append(missed, link)
		}
	}
	return missed, nil
}

// incompleteSides returns those sides of the largest types on which the labels in the sample do not account
// for all the relationships.
func (db *DB) incompleteSides(ctx context.Context, sampled []Link, sizes map[string]int64) ([]typeSide, error) {
	types := largestFirst(sizes)
	var sides []typeSide
	for _, relType := range types[:min(len(types), maxSearchedTypes)] {
		if sizes[relType] > cypher.SampleSize {
			starts, ends := sampledEnds(sampled, relType)
			sides = append(sides, typeSide{relType, true, starts}, typeSide{relType, false, ends})
		}
	}
	sides = slices.DeleteFunc(sides, func(side typeSide) bool {
		labels := coveringLabels(side.sampled)
		return len(labels) == 0 || len(labels) > maxLabelsOnASide
	})

	var patterns []cypher.Pattern
	var sideOf []int // parallel to patterns
	for i, side := range sides {
		for _, label := range coveringLabels(side.sampled) {
			patterns = append(patterns, side.withLabel(label))
			sideOf = append(sideOf, i)
		}
	}
	counts, err := db.countEach(ctx, patterns)
	if err != nil {
		return nil, err
	}

	accountedFor := make([]int64, len(sides))
	for i, count := range counts {
		accountedFor[sideOf[i]] += count
	}
	var incomplete []typeSide
	for i, side := range sides {
		if accountedFor[i] < sizes[side.relType] {
			incomplete = append(incomplete, side)
		}
	}
	return incomplete, nil
}

// sampledEnds returns the starts and the ends of the links of a type.
func sampledEnds(links []Link, relType string) (starts, ends []sampledEnd) {
	for _, link := range links {
		if link.Type == relType {
			starts = append(starts, sampledEnd{labels: link.From, relationships: link.Sampled})
			ends = append(ends, sampledEnd{labels: link.To, relationships: link.Sampled})
		}
	}
	return starts, ends
}

// withMissedLinks returns both lists as one. The sampled links of a type share those of its relationships
// that the missed links leave over.
func withMissedLinks(sampled, missed []Link, sizes map[string]int64) []Link {
	inMissed := map[string]int64{}
	for _, link := range missed {
		inMissed[link.Type] += link.Relationships
	}
	all := slices.Clone(missed)
	sampleSizes := sampledByType(sampled)
	for _, link := range sampled {
		link.Relationships = scaledUp(link.Sampled, sampleSizes[link.Type], sizes[link.Type]-inMissed[link.Type])
		all = append(all, link)
	}
	return all
}

// scaledUp returns how many of total relationships a part of a sample of them stands for.
func scaledUp(part, sampleSize, total int64) int64 {
	return max((part*total+sampleSize/2)/sampleSize, part)
}
