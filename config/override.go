package config

import (
	"cmp"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/venngraph/venn/internal/setting"
	"github.com/venngraph/venn/internal/usage"
)

// With returns a checked copy of the job in which the flags that were given
// override its settings.
//
// Some flags replace more than their own setting. A source replaces the job's
// source of any kind, another algorithm drops the job's parameters, and a file of
// communities replaces a property of them, or the reverse.
func (j Job) With(flags *pflag.FlagSet) (Job, error) {
	l, err := newLoader(flags)
	if err != nil {
		return j, err
	}
	if err := l.overrideSource(&j.Source); err != nil {
		return j, err
	}
	if err := l.overrideLimits(&j); err != nil {
		return j, err
	}
	if err := cmp.Or(l.overrideAlgorithm(&j.Algorithm), l.overrideGrain(&j.Algorithm)); err != nil {
		return j, err
	}
	l.overrideTruth(&j)
	l.overrideWrite(&j.Write)
	return j, j.Check()
}

func (l loader) overrideSource(s *Source) error {
	if l.given("type", "query", "file") {
		s.Types = l.list("type")
		s.Query, s.File = "", ""
		s.ExcludeTypes, s.TypeWeights = nil, nil
		s.Bipartite = s.Bipartite && l.given("file")
		s.NoHeader = s.NoHeader && l.given("file")
		if !l.given("query") {
			s.Params = nil
		}
	}
	for flag, names := range map[string]*Names{
		"label":         &s.Labels,
		"via":           &s.Via,
		"exclude-label": &s.ExcludeLabels,
		"exclude-type":  &s.ExcludeTypes,
	} {
		if l.given(flag) {
			*names = l.list(flag)
		}
	}
	s.sortNames()
	if err := cmp.Or(l.overrideKeys(s), l.overrideCaptions(s), l.overrideTypeWeights(s)); err != nil {
		return err
	}

	override(l, l.GetBool, map[string]*bool{"bipartite": &s.Bipartite, "no-header": &s.NoHeader})
	override(l, l.GetInt, map[string]*int{"max-degree": &s.MaxDegree, "top-k": &s.TopK})
	override(l, l.GetString, map[string]*string{
		"query":         &s.Query,
		"file":          &s.File,
		"similarity":    &s.Similarity,
		"weight":        &s.Weight,
		"aggregation":   &s.Aggregation,
		"source-column": &s.SourceColumn,
		"target-column": &s.TargetColumn,
		"node-name":     &s.NodeName,
		"encoding":      &s.Encoding,
	})
	if l.given("directed") {
		s.Directed = new(l.GetBool("directed"))
	}
	if l.given("weighted") {
		s.Weighted = new(l.GetBool("weighted"))
	}
	if l.given("default-weight") {
		s.DefaultWeight = new(l.GetFloat64("default-weight"))
	}

	params, err := usage.Pairs("query-param", l.list("query-param"))
	if err != nil {
		return err
	}
	s.Params = setting.OverrideQueryParams(s.Params, params)
	return nil
}

// sortNames makes the order and the repetition of labels and types irrelevant.
func (s *Source) sortNames() {
	s.Labels = setting.SortedSet(s.Labels)
	s.Types = setting.SortedSet(s.Types)
	s.Via = setting.SortedSet(s.Via)
	s.ExcludeLabels = setting.SortedSet(s.ExcludeLabels)
	s.ExcludeTypes = setting.SortedSet(s.ExcludeTypes)
}

func (l loader) overrideLimits(j *Job) error {
	override(l, l.GetDuration, map[string]*time.Duration{"timeout": &j.Timeout})
	if !l.given("max-memory") {
		return nil
	}
	if err := j.MaxMemory.UnmarshalText([]byte(l.GetString("max-memory"))); err != nil {
		return setting.Errorf("--max-memory", "--max-memory %w", err)
	}
	return nil
}

func (l loader) overrideAlgorithm(a *Algorithm) error {
	if l.given("algorithm") && !strings.EqualFold(a.Name, l.GetString("algorithm")) {
		a.Params = nil // they belong to the other algorithm
	}
	if l.given("initial", "initial-property") {
		a.Initial, a.InitialProperty = "", ""
	}
	override(l, l.GetString, map[string]*string{
		"algorithm":        &a.Name,
		"initial":          &a.Initial,
		"initial-property": &a.InitialProperty,
	})
	override(l, l.GetInt, map[string]*int{"workers": &a.Workers, "min-size": &a.MinSize})
	override(l, l.GetInt64, map[string]*int64{"seed": &a.Seed})

	params, err := usage.Pairs("param", l.list("param"))
	if err != nil {
		return err
	}
	a.Params = setting.OverrideParams(a.Params, params)
	return nil
}

func (l loader) overrideTruth(j *Job) {
	if l.given("truth", "truth-property") {
		j.Truth, j.TruthProperty = "", ""
	}
	override(l, l.GetString, map[string]*string{"truth": &j.Truth, "truth-property": &j.TruthProperty})
}

func (l loader) overrideWrite(w *Write) {
	override(l, l.GetString, map[string]*string{
		"write":           &w.Mode,
		"prefix":          &w.Prefix,
		"community-label": &w.CommunityLabel,
		"membership-type": &w.MembershipType,
		"overlap-type":    &w.OverlapType,
		"parent-type":     &w.ParentType,
	})
	override(l, l.GetBool, map[string]*bool{
		"wait":        &w.Wait,
		"atomic":      &w.Atomic,
		"allow-empty": &w.AllowEmpty,
		"fresh":       &w.Fresh,
		"replace":     &w.Replace,
		"dry-run":     &w.DryRun,
	})
	override(l, l.GetInt, map[string]*int{"batch-size": &w.BatchSize})
	override(l, l.GetDuration, map[string]*time.Duration{"lease": &w.Lease})
}
