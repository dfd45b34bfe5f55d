package propose

import (
	"maps"
	"slices"

	"github.com/venngraph/venn/adapter"
)

// entityLabel is the label that GraphRAG, LangChain, LlamaIndex and the LLM graph builder give every entity.
const entityLabel = "__Entity__"

// These limits are a choice. Schemas that people design have one or two types for each label, and seldom twenty
// in all, whereas a language model invents types as it goes.
const (
	manyTypes         = 20
	severalTypes      = 10
	manyTypesPerLabel = 3
	// A type with one in this many of all relationships is no ordinary fact, and may deserve a job of its own.
	dominantOneIn = 4
)

// storedCommunities returns a test for the links that are part of anyone's stored communities. A label is
// that of communities if its name says so, or if a type such as IN_COMMUNITY leads to it and no member has it.
func storedCommunities(links []adapter.Link) func(adapter.Link) bool {
	var atStarts, atEnds []string
	for _, link := range links {
		if communityNames.has(link.Type) && !communityNames.hasAny(link.From) && !communityNames.hasAny(link.To) {
			atStarts = append(atStarts, link.From...)
			atEnds = append(atEnds, link.To...)
		}
	}
	labels := without(atEnds, atStarts)

	return func(link adapter.Link) bool {
		ends := slices.Concat(link.From, link.To)
		return communityNames.has(link.Type) || communityNames.hasAny(ends) || len(common(ends, labels)) > 0
	}
}

// knowledgeGraph returns a job over all the types between entities, if the links are those of a knowledge graph.
// It also returns the links that may deserve other jobs. Documents and chunks are in neither.
func knowledgeGraph(links []adapter.Link, schema adapter.Schema) (job Job, rest []adapter.Link, ok bool) {
	facts := filter(links, func(link adapter.Link) bool { return !touchesText(link) })

	if between := filter(facts, joinsEntities); len(between) > 0 {
		rest = filter(facts, func(link adapter.Link) bool {
			return !slices.Contains(slices.Concat(link.From, link.To), entityLabel)
		})
		return entityJob(between, []string{entityLabel}, schema), rest, true
	}

	labels := mainLabels(facts, schema.Nodes)
	byType := groupBy(facts, func(link adapter.Link) string { return link.Type })
	typeCount := len(byType) + len(schema.Unsampled)
	hasManyTypes := typeCount >= min(manyTypes, max(severalTypes, manyTypesPerLabel*len(labels)))
	isFromText := len(without(labels, mentionedLabels(links))) == 0
	if len(facts) == 0 || !hasManyTypes && !isFromText {
		return Job{}, nil, false
	}

	job = entityJob(facts, append(labels, unsampledLabels(schema)...), schema)
	if hasManyTypes && len(labels) > 1 {
		for _, ofType := range byType {
			if dominantOneIn*size(ofType) >= job.Relationships {
				rest = append(rest, ofType...)
			}
		}
	}
	return job, rest, true
}

// entityJob returns a job over the links, whose nodes have the labels. If it can, it names no type, so that it
// will also read those that the next import invents.
func entityJob(links []adapter.Link, labels []string, schema adapter.Schema) Job {
	job := Job{Topic: "entities", Shape: KnowledgeGraph, Relationships: size(links), Weights: links[0].Weights}
	var types []string
	for _, link := range links {
		types = appendNew(types, link.Type)
		job.Weights = common(job.Weights, link.Weights)
	}
	if slices.Contains(labels, "") {
		// Only a job with no labels reads the nodes that have none.
		job.Types = append(types, filter(schema.Unsampled, func(relType string) bool {
			return !communityNames.has(relType) && !mentionNames.has(relType)
		})...)
		return job
	}

	job.Labels = labels
	for _, link := range schema.Links {
		isBetweenEntities := len(common(link.From, labels)) > 0 && len(common(link.To, labels)) > 0
		if isBetweenEntities && !slices.Contains(types, link.Type) {
			job.ExcludeTypes = appendNew(job.ExcludeTypes, link.Type)
		}
	}
	return job
}

// unsampledLabels returns the labels of entities that only the types outside the samples may lead to.
func unsampledLabels(schema adapter.Schema) []string {
	if len(schema.Unsampled) == 0 {
		return nil
	}
	unseen := maps.Clone(schema.Nodes)
	for _, link := range schema.Links {
		for _, label := range slices.Concat(link.From, link.To) {
			delete(unseen, label)
		}
	}
	return filter(slices.Sorted(maps.Keys(unseen)), func(label string) bool {
		return !communityNames.has(label) && !isText([]string{label})
	})
}

// mentionedLabels returns the labels of the nodes that were extracted from text.
func mentionedLabels(links []adapter.Link) []string {
	var labels []string
	for _, link := range links {
		if chunkNames.hasAny(link.From) || isText(link.From) && mentionNames.has(link.Type) {
			labels = append(labels, link.To...)
		}
	}
	return labels
}

func joinsEntities(link adapter.Link) bool {
	return slices.Contains(link.From, entityLabel) && slices.Contains(link.To, entityLabel)
}

// touchesChunk reports whether a link has a chunk at one end. Unlike a document, that is never worth a job.
func touchesChunk(link adapter.Link) bool {
	return chunkNames.hasAny(link.From) || chunkNames.hasAny(link.To)
}

func touchesText(link adapter.Link) bool { return isText(link.From) || isText(link.To) }

// isText reports whether nodes with the labels hold source text. An entity may be a document, such as a treaty.
func isText(labels []string) bool {
	return !slices.Contains(labels, entityLabel) && (chunkNames.hasAny(labels) || documentNames.hasAny(labels))
}

// mainLabels returns the main label of each end of the links, sorted.
func mainLabels(links []adapter.Link, nodes map[string]int64) []string {
	var labels []string
	for _, link := range links {
		labels = append(labels, mainLabel(link.From, nodes), mainLabel(link.To, nodes))
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

func size(links []adapter.Link) (relationships int64) {
	for _, link := range links {
		relationships += link.Relationships
	}
	return relationships
}
