package config

import (
	"cmp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/setting"
	"github.com/venngraph/venn/internal/textfile"
)

// Each error here carries the flag that it is about, from which LoadService finds its line in a file.

const (
	// maxJobName keeps a job's name well within what an index can hold.
	maxJobName = 200

	minLease = time.Second
	maxLease = 24 * time.Hour
)

// Check returns a usage error for the first setting that cannot work. A job
// passes without a source, which only the commands that read a graph need.
func (j Job) Check() error {
	if !isJobName(j.Name) {
		return setting.Errorf("--job",
			"--job is %q, want 1 to %d characters and no control character", j.Name, maxJobName)
	}
	if err := j.Source.check(); err != nil {
		return err
	}
	if _, _, err := j.Algorithm.Resolve(); err != nil {
		return err
	}
	if err := cmp.Or(j.Algorithm.checkGrain(), j.Write.check(), j.checkParentType()); err != nil {
		return err
	}
	if err := checkFileOrProperty("--initial", j.Algorithm.Initial, j.Algorithm.InitialProperty); err != nil {
		return err
	}
	if err := checkFileOrProperty("--truth", j.Truth, j.TruthProperty); err != nil {
		return err
	}
	switch {
	case j.Algorithm.Workers < 0:
		return setting.Errorf("--workers",
			"--workers is %d, want 1 or more, or 0 for one per core", j.Algorithm.Workers)
	case j.Algorithm.MinSize < 1:
		return setting.Errorf("--min-size", "--min-size is %d, want 1 or more", j.Algorithm.MinSize)
	case j.Timeout < 0:
		return setting.Errorf("--timeout", "--timeout is %s, want a time such as 10m, or 0 for none", j.Timeout)
	}
	return nil
}

// CheckSource returns a usage error unless the job has a source that can be read.
// With needsNodes, the source must also say which stored nodes it is about.
func (j Job) CheckSource(needsNodes bool) error {
	s := j.Source
	switch {
	case !s.IsSet():
		return setting.ErrNoSource
	case s.File == "" && (s.SourceColumn != "" || s.TargetColumn != ""):
		return setting.Errorf("--source-column", "--source-column and --target-column need --file")
	case s.File == "" && s.NoHeader:
		return setting.Errorf("--no-header", "--no-header needs --file")
	case s.File == "" && s.NodeName != "":
		return setting.Errorf("--node-name", "--node-name needs --file")
	case s.File == "" && s.Bipartite:
		return setting.Errorf("--bipartite",
			"--bipartite needs --file; in a database, name the label that connects the others with --via")
	case s.NeedsVia() && len(s.Via) == 0 && s.Query == "" && !s.Bipartite:
		return setting.Errorf("--similarity", "--similarity and --top-k compare nodes by the neighbours "+
			"that they share; say with --via which those are")
	case s.DefaultWeight != nil && !s.Rules().Weighted && !s.listsEdges():
		return setting.Errorf("--default-weight", "--default-weight needs --weight or --weighted")
	case needsNodes && s.File != "" && len(s.Labels) == 0:
		return setting.Errorf("--label",
			"a file gives names, not nodes; set --label and --key to say which stored nodes they name")
	}
	return nil
}

// CheckWrite returns a usage error if writing the result would change the job's own input.
func (j Job) CheckWrite() error {
	prefix := j.Write.Names().Prefix
	property := j.Algorithm.InitialProperty
	isPath := j.Algorithm.MaxLevels() > 1 && property == prefix+"Path"
	if prefix != "" && (property == prefix+"Id" || property == prefix+"Ids" || isPath) {
		return setting.Errorf("--initial-property",
			"--initial-property %q is a property that this job writes; keep it by writing under another --prefix",
			property)
	}
	return nil
}

func isJobName(name string) bool {
	length := utf8.RuneCountInString(name)
	return length >= 1 && length <= maxJobName &&
		utf8.ValidString(name) && !strings.ContainsFunc(name, unicode.IsControl)
}

// checkNames checks the labels, types or property names that a flag gives.
func checkNames(flag string, names ...string) error {
	for _, name := range names {
		if err := cypher.CheckName(name); err != nil {
			return setting.InvalidName(flag, name, err)
		}
	}
	return nil
}

// checkFileOrProperty checks communities that may come from a file or from a
// property, but not from both. The flag is the one for the file.
func checkFileOrProperty(flag, file, property string) error {
	switch {
	case property == "":
		return nil
	case file != "":
		return setting.Errorf(flag, "%[1]s and %[1]s-property say the same thing; give one", flag)
	}
	return checkNames(flag+"-property", property)
}

func (s Source) check() error {
	if err := cmp.Or(checkNames("--label", s.Labels...), checkNames("--type", s.Types...)); err != nil {
		return err
	}
	switch {
	case s.Query != "" && s.File != "":
		return setting.Errorf("--query", "--query and --file are two sources; give one")
	case len(s.Types) > 0 && s.listsEdges():
		return setting.Errorf("--type",
			"--type does not go with --query or --file, which give the edges themselves; leave it out")
	case len(s.Params) > 0 && s.Query == "":
		return setting.Errorf("--query-param", "--query-param needs --query")
	case !slices.Contains(setting.Aggregations(), s.Aggregation):
		return setting.Errorf("--aggregation", "--aggregation is %q, want sum, max, min or single", s.Aggregation)
	}
	if _, err := textfile.CodePage(s.Encoding); err != nil {
		return setting.Errorf("--encoding", "--encoding %q %w", s.Encoding, err)
	}
	if s.Key != "" {
		if err := checkNames("--key", s.Key); err != nil {
			return err
		}
	}
	return cmp.Or(s.checkWeights(), s.checkNaming(), s.checkExclusions(), s.checkTypeWeights(), s.checkVia())
}

func (s Source) checkWeights() error {
	if s.Weight != "" && s.File == "" { // a file's column may have any name
		if err := checkNames("--weight", s.Weight); err != nil {
			return err
		}
	}
	if s.DefaultWeight != nil && graph.CheckWeight(*s.DefaultWeight) != nil {
		return setting.Errorf("--default-weight",
			"--default-weight is %v, want a finite number of 0 or more", *s.DefaultWeight)
	}
	return nil
}

func (w Write) check() error {
	if !slices.Contains(setting.WriteModes(), w.Mode) {
		return setting.Errorf("--write", "--write is %q, want both, properties or relationships", w.Mode)
	}
	firstBadName := cmp.Or(
		checkNames("--prefix", w.Prefix),
		checkNames("--community-label", w.CommunityLabel),
		checkNames("--membership-type", w.MembershipType),
		checkNames("--overlap-type", w.OverlapType),
	)
	switch {
	case firstBadName != nil:
		return firstBadName
	case slices.Contains(cypher.OwnLabels(), w.CommunityLabel):
		return setting.Errorf("--community-label",
			"--community-label %q is kept for Venn's own records; choose another", w.CommunityLabel)
	case w.MembershipType == w.OverlapType:
		return setting.Errorf("--membership-type",
			"--membership-type and --overlap-type are both %q; change one", w.OverlapType)
	case w.BatchSize < 1:
		return setting.Errorf("--batch-size", "--batch-size is %d, want 1 or more", w.BatchSize)
	case w.Lease < minLease || w.Lease > maxLease:
		return setting.Errorf("--lease", "--lease is %s, want 1s to 24h", w.Lease)
	}
	return nil
}
