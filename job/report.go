package job

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/report"
	"github.com/venngraph/venn/writeback"
)

// The names that venn import gives a graph by default. The queries in a report of a file assume them.
const (
	importLabel = "Node"
	importType  = "LINK"
	importKey   = "id"
)

// ReportOptions say what a report shows.
type ReportOptions struct {
	// Caption is the property that names the nodes, in place of the source's Caption.
	Caption string
	// Stored shows what the job stored, on the graph of its source. A job with no
	// source shows that too, on the relationships among the members. The exception is the
	// default job in a database that has no job, which shows the whole database.
	Stored bool
}

// Report returns the content of a report, for [report.Render]. That includes the graph and
// the cover, so a caller that also wants those need not call Detect. It writes nothing.
func Report(ctx context.Context, cfg config.Run, opt ReportOptions) (_ report.Content, err error) {
	ctx, finish := withTimeout(ctx, cfg.Job.Timeout)
	defer finish(&err)

	if opt.Caption != "" {
		cfg.Job.Source.Caption = config.Names{opt.Caption}
	}
	cfg.ForPeople = true
	r, err := start(ctx, cfg, opt.access(cfg.Job.Source))
	if err != nil {
		return report.Content{}, err
	}
	defer r.close(ctx)
	return r.reportContent(ctx, opt)
}

// access says what a report of the source needs from the database.
func (opt ReportOptions) access(source config.Source) access {
	labelledInDatabase := len(source.Labels) > 0 && source.File == ""
	switch {
	case !source.IsSet():
		return readStored
	case opt.Stored || labelledInDatabase:
		return locateNodes
	default:
		return readGraph
	}
}

func (r *run) reportContent(ctx context.Context, opt ReportOptions) (report.Content, error) {
	showsStored, err := r.showsStored(ctx, opt)
	if err != nil {
		return report.Content{}, err
	}
	gather := r.freshContent
	if showsStored {
		gather = r.storedContent
	}
	content, projection, err := gather(ctx)
	if err != nil {
		return report.Content{}, err
	}

	naming, err := r.readNaming(ctx, projection)
	if err != nil {
		return report.Content{}, err
	}
	content.Captions = naming.Captions
	content.Labels = naming.Labels
	if r.plan != nil {
		content.Via = &report.Via{Graph: r.plan.Shared, Direct: r.plan.Among != r.plan.Graph}
		content.Via.Names, content.Via.Labels, err = r.viaNames(ctx, projection, r.plan.Origin)
	}
	content.Graph = &projection.Keyed
	content.Notes = r.summary.Warnings
	return content, err
}

// showsStored reports whether the report is of a stored result. One that names neither a graph nor a job
// is of the whole database instead, as long as no job has written there.
func (r *run) showsStored(ctx context.Context, opt ReportOptions) (bool, error) {
	if r.access != readStored {
		return opt.Stored, nil
	}
	if opt.Stored || r.Name != config.DefaultJob().Name {
		return true, nil
	}
	jobs, err := writeback.Jobs(ctx, r.db)
	return len(jobs) > 0, err
}

// freshContent finds the communities anew.
func (r *run) freshContent(ctx context.Context) (report.Content, *adapter.Projection, error) {
	projection, found, err := r.readAndCompute(ctx)
	if err != nil {
		return report.Content{}, nil, err
	}
	view, note := freshView(r.Source, projection)
	origin := fmt.Sprintf("Found by %s (%s), with seed %d", r.algorithm.Name, r.params, r.Algorithm.Seed)
	if r.via != nil {
		origin += ", on the " + r.via.Method + " graph"
	}
	content := report.Content{
		Title:       sourceTitle(r.Source),
		Origin:      origin + ".",
		Queries:     report.Queries(view.Lookups()),
		NodeQueries: nodeQueries(view, projection),
		QueryNote:   note,
	}
	return content, projection, r.showLevels(&content, found.Levels)
}

// showLevels gives a report the level of h that the job asks for, or else all of them.
func (r *run) showLevels(content *report.Content, h *cover.Hierarchy) (err error) {
	content.Cover, err = r.chosenLevel(h)
	switch {
	case len(h.Levels) == 1:
	case r.Algorithm.Level == nil:
		content.Levels = h
	default:
		content.Origin += fmt.Sprintf(" This is level %d of the levels 0 to %d.", *r.Algorithm.Level, len(h.Levels)-1)
	}
	return err
}

// nodeQueries returns the query that finds a node of each label, if keys go by label.
func nodeQueries(view cypher.View, projection *adapter.Projection) map[string][2]string {
	if view.Keys == nil {
		return nil
	}
	queries := map[string][2]string{}
	for _, label := range projection.NodeLabels {
		if _, known := queries[label]; !known {
			queries[label] = view.OfLabel(label).Lookups().Node
		}
	}
	return queries
}

// freshView says how the page's queries find the nodes of a result that is not stored.
// The note tells the reader what that assumes.
func freshView(source config.Source, projection *adapter.Projection) (view cypher.View, note string) {
	key := cmp.Or(source.Key, importKey)
	switch {
	case projection.IDs != nil:
		view = cypher.View{Labels: projection.Labels, Types: source.Types, Key: projection.Key}
		view.Keys = projection.LabelKeys
		view.Via = identify(source).Via
		view.ExcludeTypes = source.ExcludeTypes
		return view, "Nothing was stored, so this finds the nodes by their keys."
	case source.File != "" && (source.Bipartite || hasViaColumn(source) || projection.NodeLabels != nil):
		return twoSidedFileView(source, projection), "For a graph whose labels are the titles of the file's columns."
	case source.File != "" && len(source.Labels) == 0:
		return cypher.View{Labels: []string{importLabel}, Types: []string{importType}, Key: key},
			"For the graph that venn import makes of this file."
	default:
		return cypher.View{Labels: source.Labels, Types: source.Types, Key: key},
			"The source gives names; --label and --key say which stored nodes they are."
	}
}

// twoSidedFileView guesses how a file with two sets of names would be stored.
func twoSidedFileView(source config.Source, projection *adapter.Projection) cypher.View {
	key := cmp.Or(source.Key, importKey)
	if projection.Via != nil {
		return cypher.View{Labels: source.Labels, Via: []string{projection.Via.Label}, Key: key}
	}
	view := cypher.View{Labels: slices.Compact(slices.Clone(projection.NodeLabels)), Keys: map[string]string{}}
	for _, label := range view.Labels {
		view.Keys[label] = cmp.Or(source.Keys[label], key)
	}
	return view
}

// sourceTitle names the graph of a source in a few words.
func sourceTitle(source config.Source) string {
	switch {
	case source.File == stdin:
		return "standard input"
	case source.File != "":
		return filepath.Base(source.File)
	case source.Query != "" && len(source.Labels) == 0:
		return "a query"
	default:
		return cmp.Or(labelsTitle(source.Labels, source.Via, source.Types), "the database")
	}
}

// labelsTitle names a graph by its labels and types, as in "Person via Movie by ACTED_IN". Any may be absent.
func labelsTitle(labels, via, types []string) string {
	title := strings.Join(labels, ", ")
	if len(via) > 0 {
		title = cmp.Or(title, "nodes") + " via " + strings.Join(via, ", ")
	}
	if title != "" && len(types) > 0 {
		title += " by "
	}
	return title + strings.Join(types, ", ")
}
