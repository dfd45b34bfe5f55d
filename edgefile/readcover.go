package edgefile

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/edgefile/internal/parquetfile"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/textfile"
)

// The limits of a file of communities, in bytes. One line may name every node of a graph.
const (
	maxCoverLine = 256 << 20
	maxCoverSize = 4 << 30
)

// ReadCover reads communities of the nodes that keys name. The file has one of these forms:
//
//   - One community a line, as [WriteCover] writes it.
//   - One membership a row, under a header that names a node column and a community column, as [WriteCSV] and other
//     tools write it. A coefficient column is optional. It is an error if the rows are those of several levels.
//     The community may be a list, as in an export of the property communityIds.
//   - A node and then its communities on each line, as in the LFR benchmark's community.dat.
//   - The community of one node on each line, as in Pajek's .clu, if the keys count from 0 or 1.
//
// Each node's coefficients are scaled to sum to 1. Names that are not among the keys are left out with a warning, and
// it is an error if all are. The encoding is as in [Options].
func ReadCover(
	ctx context.Context, path string, keys []graph.Key, encoding string,
) (c *cover.Cover, warnings []string, err error) {
	return Nodes{Keys: keys}.ReadCover(ctx, path, CoverOptions{Encoding: encoding})
}

// CoverOptions say how to read a file of communities.
type CoverOptions struct {
	// Encoding is as in [Options].
	Encoding string
	// Skip has nodes that the file may name although they are not in the cover. They are left out with no warning.
	// A name that fits both one of these and a node of the cover means the latter.
	Skip Nodes
	// Partition prefers the column communityId, where a file has both that and communityIds.
	Partition bool
	// Admit, if not nil, is called with the memory that the file takes so far, as that grows. An error from it stops
	// the read.
	Admit func(bytes int64) error
}

// ReadCover is like the function [ReadCover], for nodes that may have labels. A file names such a node as LABEL=KEY, by
// its key and a column "label", or by its key alone. The last is an error if several nodes have that key. A name that
// is some node's key is never read as LABEL=KEY.
func (n Nodes) ReadCover(
	ctx context.Context, path string, opt CoverOptions,
) (c *cover.Cover, warnings []string, err error) {
	if err := cmp.Or(n.check(), opt.Skip.check()); err != nil {
		return nil, nil, err
	}
	f, err := textfile.Open(ctx, path, maxCoverLine)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	if err := f.LimitSize(maxCoverSize); err != nil {
		return nil, nil, err
	}
	if err := f.SetEncoding(opt.Encoding); err != nil {
		return nil, nil, err
	}

	if parquetfile.Begins(f.Head()) {
		return nil, nil, fmt.Errorf("%s is Parquet, which Venn reads only for graphs; "+
			"export the communities as CSV, with the columns node and community", path)
	}

	r := &coverReader{collected: newCollected(n, opt), lineSource: lineSource{file: f}}
	f.AdmitLine = r.admitBeside
	if err := r.read(ctx); err != nil {
		return nil, nil, err
	}

	warnings = r.warnings(path)
	c = r.build()
	if c.CommunityCount() == 0 && len(r.unknown) > 0 && ctx.Err() == nil {
		return nil, nil, fmt.Errorf("%s names no node of the graph; "+
			"it must hold one community a line, with nodes named as in the edge list or by --key", path)
	}
	if c.CommunityCount() == 0 && r.skippedAny && ctx.Err() == nil {
		return nil, nil, fmt.Errorf("%s names only nodes that get no community, such as those of --via; "+
			"it must list the communities of the other nodes", path)
	}
	return c, warnings, ctx.Err()
}

// coverReader turns the lines of a file into a cover.
type coverReader struct {
	coverLayout
	*collected
	lineSource

	levels levelWatch // of a file with a header
	bare   bareLines  // of a file without one
}

// read collects the memberships in the file.
func (r *coverReader) read(ctx context.Context) error {
	s := readSample(r.file)
	r.coverLayout = detectCoverLayout(s.rows, r.file.Head(), r.collected)
	r.pending = slices.DeleteFunc(s.lines, func(l line) bool { return l.number <= r.headerLine })

	for l := r.nextLine(); l.number > 0; l = r.nextLine() {
		if l.number%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if !isRow(l.text) {
			continue
		}
		if err := r.parseRow(l); err != nil {
			return cmp.Or(r.file.Err(), r.file.Errorf(l.number, "%w", err))
		}
	}
	if err := r.file.Err(); err != nil || r.hasHeader {
		return err
	}
	return r.addBareLines(ctx)
}

// parseRow takes a row, which may continue on the following lines.
func (r *coverReader) parseRow(row line) error {
	if err := r.admitFields(row.text, r.separator); err != nil {
		return err
	}
	fields, err := splitMultiline(row.text, r.separator, r.nextLine)
	switch {
	case err != nil:
		return err
	case r.hasStrayQuote(fields):
		return errUnclosedQuote
	case r.hasHeader:
		return r.addMembership(fields, row.text)
	case len(fields) == 0, hasCommentMark(row.text) && !r.isNode(fields[0]):
		return nil // A row such as "#go #rust" is a community only if it begins with the name of a node.
	}
	return r.bare.add(fields, row.number, r.collected)
}

// hasStrayQuote reports whether a name has a line break and is not that of a node. Then a quote was most likely left
// open, and swallowed the lines up to the next one.
func (r *coverReader) hasStrayQuote(fields []string) bool {
	for column, field := range fields {
		isName := !r.hasHeader || column == r.columns.node || column == r.columns.community
		if !isName || !hasLineBreak(field) {
			continue
		}
		if !r.isNode(field) && !r.isNode(strings.TrimPrefix(field, formulaEscape)) {
			return true
		}
	}
	return false
}

// warnings returns what the user should know about a file that was read without an error.
func (r *coverReader) warnings(path string) []string {
	warnings := r.file.Warnings()
	if len(r.unknown) > 0 {
		warnings = append(warnings,
			fmt.Sprintf("names in %s that are no node of the graph, and were left out: %d", path, len(r.unknown)))
	}
	if r.levels.isMixed() {
		warnings = append(warnings, path+" was read whole, though it "+r.levels.advice())
	}
	if r.bare.mayHoldMemberships {
		warnings = append(warnings, fmt.Sprintf("each line of %s was read as a community; "+
			"if it holds a node and its community, add the header node,community, with the file's own separator", path))
	}
	for _, mark := range cell.Marks {
		if _, isLabel := r.communities[mark]; isLabel && !slices.Contains(r.marksInUse, mark) {
			warnings = append(warnings, fmt.Sprintf("%q in %s was read as a community, since it is in quotes or in a "+
				"list; if it means that there is none, leave it out", mark, path))
		}
	}
	if count, example := (Nodes{Keys: r.labels()}).findLookalikes(); count > 0 {
		warnings = append(warnings, fmt.Sprintf("names in %s that look like another but were read as a community of "+
			"their own: %d, such as %s; if they are one community, spell them alike", path, count, example))
	}
	return warnings
}
