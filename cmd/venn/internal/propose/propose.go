// Package propose chooses the first jobs for a database from its schema, as a person would.
//
// It goes by structure where it can: which labels a type joins, and how many relationships a node has at
// either end. What structure cannot tell, such as which nodes are people, it takes from the words in names.
package propose

import (
	"cmp"
	"slices"

	"github.com/venngraph/venn/adapter"
)

// maxJobs keeps the list short enough to read through.
const maxJobs = 5

// Job is a graph that is worth searching for communities.
type Job struct {
	Topic string // a few words to name the job by; they may be the user's
	Shape Shape

	Labels       []string // of the members; empty for all nodes
	Via          []string
	Types        []string // empty for all types
	ExcludeTypes []string

	Relationships int64    // approximately
	Weights       []string // the properties that could serve as the weight
}

// Shape is the reason for a job. The shapes are in order of how likely a job is to be the one that the user wants.
type Shape int

// The shapes of a job.
const (
	KnowledgeGraph    Shape = iota // entities, with many types between them
	Network                        // a label's own relationships
	SharedIdentifiers              // members with several kinds of identifier
	SharedNeighbours               // a two-sided type, or a path that ends in one
	SparseNetwork                  // a Network with fewer relationships than nodes
	LargestType                    // the last resort
)

// Jobs returns a few jobs, the best first. None reads stored communities or chunks of text. There is at least
// one if the database has any other relationship.
func Jobs(schema adapter.Schema) []Job {
	links := slices.DeleteFunc(slices.Clone(schema.Links), storedCommunities(schema.Links))

	var jobs []Job
	if entities, rest, ok := knowledgeGraph(links, schema); ok {
		jobs = append(jobs, entities)
		links = rest
	}
	joins := joinsOf(slices.DeleteFunc(links, touchesChunk), schema.Nodes)
	jobs = append(jobs, networks(joins, schema.Nodes)...)
	jobs = append(jobs, twoSidedJobs(joins, schema.Nodes)...)
	if len(jobs) == 0 && len(joins) > 0 {
		jobs = append(jobs, lastResort(joins[0]))
	}

	slices.SortStableFunc(jobs, func(a, b Job) int {
		return cmp.Or(cmp.Compare(a.Shape, b.Shape), cmp.Compare(b.Relationships, a.Relationships))
	})
	return jobs[:min(len(jobs), maxJobs)]
}

// networks returns a job for each label that has relationships of its own, over all of them. It passes over
// a type such as NEXT, which only strings nodes together.
func networks(joins []join, nodes map[string]int64) []Job {
	own := filter(joins, func(j join) bool { return j.from == j.to && (j.startsHaveSeveral() || j.endsAreShared()) })

	var jobs []Job
	for _, group := range groupBy(own, func(j join) string { return j.from }) {
		label := group[0].from
		job := jobOver(group, group[0].relType, Network)
		if label != "" {
			job.Labels = []string{label}
		}
		if label == "" || job.Relationships < nodes[label] {
			job.Shape = SparseNetwork
		}
		jobs = append(jobs, job)
	}
	return jobs
}

// lastResort returns a job over a join that has none of the usual shapes.
func lastResort(j join) Job {
	job := jobOver([]join{j}, j.relType, LargestType)
	switch {
	case j.from == "" || j.to == "": // Only a job with no labels reads such nodes.
	case j.from == j.to:
		job.Labels = []string{j.from}
	case j.endsAreShared():
		job.Labels, job.Via = []string{j.from}, []string{j.to}
	case j.startsHaveSeveral():
		job.Labels, job.Via = []string{j.to}, []string{j.from}
	default:
		job.Labels = []string{j.from, j.to}
	}
	return job
}

// jobOver returns a job with the types, the size and the weights of the joins, and as yet no labels.
func jobOver(joins []join, topic string, shape Shape) Job {
	job := Job{Topic: topic, Shape: shape, Weights: joins[0].weights}
	for _, j := range joins {
		job.Types = appendNew(job.Types, j.relType)
		job.Relationships += j.relationships
		job.Weights = common(job.Weights, j.weights)
	}
	return job
}
