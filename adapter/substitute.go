package adapter

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// substituteKeys returns keys for the labels whose nodes caused an error by lacking a source's plain key.
//
// It does so only if that key is the constraint of another label in the source, which the user evidently had in
// mind, and if each such node has a constraint of its own. Otherwise the error stands, and it returns none.
func (db *DB) substituteKeys(ctx context.Context, s Source, cause error) (map[string]string, error) {
	missing, _ := errors.AsType[keyError](cause)
	if len(missing.keyless) == 0 || s.Key == "" || len(s.Keys) > 0 {
		return nil, nil
	}
	constraints, err := db.uniqueProperties(ctx)
	if err != nil {
		return nil, err
	}
	labels := s.Labels
	if len(labels) == 0 {
		labels = slices.Collect(maps.Keys(constraints))
	}
	isKeyOf := func(label string) bool { return slices.Contains(constraints[label], s.Key) }
	if !slices.ContainsFunc(labels, isKeyOf) {
		return nil, nil
	}

	kinds, err := db.readKinds(ctx, positionsByID(missing.keyless))
	if err != nil {
		return nil, err
	}
	substitutes := map[string]string{}
	for _, k := range kinds {
		i := slices.IndexFunc(k.labels, func(label string) bool { return len(constraints[label]) > 0 })
		if i < 0 || slices.ContainsFunc(k.labels, isKeyOf) {
			return nil, nil
		}
		substitutes[k.labels[i]] = constraints[k.labels[i]][0]
	}
	return substitutes, nil
}

func substitutionWarnings(key string, substitutes map[string]string) (warnings []string) {
	for _, label := range slices.Sorted(maps.Keys(substitutes)) {
		warnings = append(warnings, fmt.Sprintf("nodes with the label %q lack the key %q, so they go by %q; "+
			"say so with --key LABEL=PROPERTY", label, key, substitutes[label]))
	}
	return warnings
}
