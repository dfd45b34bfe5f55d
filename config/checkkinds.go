package config

import (
	"cmp"
	"maps"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/setting"
)

// This file checks the settings for a graph with several kinds of node or relationship.

func (s Source) checkNaming() error {
	return cmp.Or(
		checkNames("--key", labelsAndProperties(s.Keys)...),
		checkNames("--caption", labelsAndProperties(s.Captions)...),
		checkNames("--caption", s.Caption...),
	)
}

func (s Source) checkExclusions() error {
	switch {
	case s.MaxDegree < 0:
		return setting.Errorf("--max-degree", "--max-degree is %d, want 1 or more, or 0 for no limit", s.MaxDegree)
	case len(s.ExcludeTypes) > 0 && s.listsEdges():
		return setting.Errorf("--exclude-type",
			"--exclude-type does not go with --query or --file, which give the edges themselves; leave it out")
	case len(s.ExcludeLabels) > 0 && s.File != "":
		return setting.Errorf("--exclude-label",
			"--exclude-label does not go with --file, whose nodes have no labels; leave it out")
	}
	return cmp.Or(
		checkNames("--exclude-label", s.ExcludeLabels...),
		checkNames("--exclude-type", s.ExcludeTypes...),
		checkDisjoint("--exclude-label", s.ExcludeLabels, "--label", s.Labels),
		checkDisjoint("--exclude-label", s.ExcludeLabels, "--via", s.Via),
		checkDisjoint("--exclude-type", s.ExcludeTypes, "--type", s.Types),
	)
}

// checkDisjoint returns an error if two flags that contradict each other give the same name.
func checkDisjoint(flag string, names Names, otherFlag string, others Names) error {
	for _, name := range names {
		if slices.Contains(others, name) {
			return setting.Errorf(flag, "%s and %s both name %q; take it out of one", flag, otherFlag, name)
		}
	}
	return nil
}

func (s Source) checkTypeWeights() error {
	if len(s.TypeWeights) > 0 && s.listsEdges() {
		return setting.Errorf("--type-weight",
			"--type-weight does not go with --query or --file, whose edges have no types; give their weights instead")
	}
	for _, relType := range slices.Sorted(maps.Keys(s.TypeWeights)) {
		if err := checkNames("--type-weight", relType); err != nil {
			return err
		}
		if factor := s.TypeWeights[relType]; graph.CheckWeight(factor) != nil {
			return setting.Errorf("--type-weight",
				"--type-weight of %q is %v, want a finite number of 0 or more", relType, factor)
		}
		isSelected := len(s.Types) == 0 || slices.Contains(s.Types, relType)
		if !isSelected || slices.Contains(s.ExcludeTypes, relType) {
			return setting.Errorf("--type-weight",
				"--type-weight names %q, which is not among the types to read; read it too, or take it out", relType)
		}
	}
	return nil
}

func (s Source) checkVia() error {
	switch {
	case s.Similarity != "" && !slices.Contains(setting.Similarities(), s.Similarity):
		return setting.Errorf("--similarity", "--similarity is %q, want count, jaccard, cosine or none", s.Similarity)
	case s.Similarity == "none" && s.TopK != 0:
		return setting.Errorf("--top-k", "--top-k needs a measure, and --similarity is none; leave one of them out")
	case s.TopK < 0:
		return setting.Errorf("--top-k", "--top-k is %d, want 1 or more", s.TopK)
	case isTrue(s.Directed) && (len(s.Via) > 0 || s.NeedsVia()):
		return setting.Errorf("--directed",
			"--directed does not go with --via, since sharing a neighbour has no direction; leave it out")
	case s.File != "" && len(s.Via) > 1:
		return setting.Errorf("--via", "--via names one of a file's two columns, and is given %d times; keep one",
			len(s.Via))
	case s.File != "": // A column may have any title.
		return nil
	}
	return cmp.Or(checkNames("--via", s.Via...), checkDisjoint("--via", s.Via, "--label", s.Labels))
}
