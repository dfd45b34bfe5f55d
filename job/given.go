package job

import (
	"context"
	"fmt"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
)

// files returns the paths that the job reads, some of which may be empty.
func (r *run) files() []string { return []string{r.Source.File, r.Algorithm.Initial, r.Truth} }

// checkGiven finds mistakes in the communities that the user gives before the work, not after.
func (r *run) checkGiven(more []string) error {
	files := append(r.files(), more...)
	if at := slices.Index(files, "-"); at >= 0 && slices.Contains(files[at+1:], "-") {
		return usage.Errorf("- is given twice, and standard input can be read only once; put one of them in a file")
	}
	for _, path := range files[1:] {
		if path == "" {
			continue
		}
		if err := textfile.Exists(path); err != nil {
			return err
		}
	}
	if r.writes {
		return r.CheckWrite()
	}
	return nil
}

// readGiven reads any initial partition and any truth.
func (r *run) readGiven(ctx context.Context, p *adapter.Projection) (err error) {
	if len(p.Keys) == 0 {
		return nil
	}
	if r.truth, err = r.readCommunities(ctx, p, "--truth", r.Truth, r.TruthProperty); err != nil {
		return err
	}
	if r.initial, err = r.readCommunities(ctx, p, "--initial", r.Algorithm.Initial, r.Algorithm.InitialProperty); err != nil || r.initial == nil {
		return err
	}
	alone := 0
	for u := range uint32(len(p.Keys)) {
		switch count := len(r.initial.Of(u)); {
		case count > 1:
			return fmt.Errorf("the initial communities must be a partition, but node %q is in %d of them; give each node one", p.Keys[u].Text, count)
		case count == 0 && !p.Isolated(u):
			alone++
		}
	}
	if alone > 0 {
		r.warn(fmt.Sprintf("nodes that the initial partition leaves out, and that begin alone: %d", alone))
	}
	return nil
}

// readCommunities returns nil if there is neither a file nor a property.
func (r *run) readCommunities(ctx context.Context, p *adapter.Projection, flag, file, property string) (c *cover.Cover, err error) {
	switch {
	case property != "":
		var b cover.Builder
		if err := r.db.Groups(ctx, p, flag+"-property", property, func(u uint32, group int64) { b.Add(u, group, 1) }); err != nil {
			return nil, err
		}
		if c = b.Build(len(p.Keys), 1); c.CommunityCount() == 0 {
			return nil, fmt.Errorf("%s-property: no node of this graph has a value in %q; name the property that holds their communities", flag, property)
		}
	case file != "":
		if c, err = r.readCover(ctx, p, file); err == nil && c.CommunityCount() == 0 {
			return nil, fmt.Errorf("%s %s is empty; it must hold one community a line", flag, file)
		}
	}
	return c, err
}

func (r *run) readCover(ctx context.Context, p *adapter.Projection, path string) (*cover.Cover, error) {
	c, warnings, err := edgefile.ReadCover(ctx, path, p.Keys, r.Source.Encoding)
	r.warn(warnings...)
	return c, err
}
