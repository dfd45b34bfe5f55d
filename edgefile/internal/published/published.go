// Package published reads the formats in which graphs are published: GML, GraphML, Pajek and Matrix Market. Unlike an
// edge list, such a file says whether it is directed and weighted, and can hold nodes that have no edge.
//
// Detect recognizes a format, and Format.Read parses a file into a Document. Each format has its parser in a file of
// its own. They share a reader (reader.go), which yields lines, collects edges and checks for cancellation, and a
// nodeTable (nodes.go), which numbers the nodes and chooses their names.
package published

import (
	"context"
	"math"
	"regexp"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/textfile"
)

const (
	// maxLine, in bytes, allows for a whole document on one line.
	maxLine = 256 << 20
	// maxDepth is how deep GML's lists and GraphML's elements may be nested.
	maxDepth = 64
)

// Options say what to take from a file.
type Options struct {
	Name       string // the attribute that names a node; empty for the format's default
	Weight     string // the attribute that is an edge's weight; empty for the format's default
	Unweighted bool   // weights are not wanted, so invalid ones are no error
	Bipartite  bool   // the rows of a Matrix Market matrix are other nodes than its columns
	// Admit, if not nil, is called now and then with the size so far. An error from it stops the read.
	Admit func(nodes, edges int64, weighted bool) error
	// AdmitText, if not nil, is like Admit for the memory that the parser holds until the document is complete.
	AdmitText func(bytes int64) error
}

// Edge is an edge as the file has it. Its ends are positions in Document.Names, and its weight is NaN if it has none.
type Edge struct {
	graph.Edge
	Line     uint32 // where the edge is in the file, for messages
	Directed bool   // GraphML and Pajek can mix directed and undirected edges
}

// Document is the graph of one file.
type Document struct {
	Names    []string // by node; no two on one side are equal
	NamedBy  string   // the attribute that the names came from, worded for a message
	Edges    []Edge
	Directed bool // some edge is directed, or a GML graph says that it is
	Weighted bool // some edge has a weight
	// FirstSideNodes is 0 unless the file has two kinds of node. Then so many nodes, from node 0, are of one kind.
	FirstSideNodes int
	// DefaultWeight is the weight that the format gives an edge that has none, or NaN if it gives none.
	DefaultWeight float64
}

// Format is one of the four file formats.
type Format struct {
	Name      string
	signature *regexp.Regexp // matches the start of a file in this format
	parse     func(*reader) error
}

// formats are in the order in which they are tried.
var formats = []Format{{
	Name:      "Matrix Market",
	signature: regexp.MustCompile(`(?i)^\s*%%?MatrixMarket[\s\p{Zs}]`),
	parse:     parseMatrixMarket,
}, {
	// Any comment lines, and then the first section. Below a title, that must be a whole line of Pajek's.
	Name: "Pajek",
	signature: regexp.MustCompile(`(?i)^(\s*[%#][^\r\n]*[\r\n])*(\s*\*(network\b|vertices\s)|` +
		`(\s*[^\s*][^\r\n]*[\r\n]){0,5}(\s*[%#][^\r\n]*[\r\n])*` +
		`\s*(\*(network|description)\b[^\r\n]*\s+)*\*(vertices|arcs|edges|links)([ \t]+\d+){0,2}[ \t]*[\r\n])`),
	parse: parsePajek,
}, {
	// Other XML, such as GEXF, matches too, so that the parser can say what is wrong with it.
	Name:      "GraphML",
	signature: regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE|graphml|gexf)`),
	parse:     parseGraphML,
}, {
	// Any comment lines and pairs such as Creator "x", and then the graph's list.
	Name:      "GML",
	signature: regexp.MustCompile(`^(\s*#[^\r\n]*[\r\n]|\s*[A-Za-z]\w*\s+("[^"]*"|[\d.+-]+))*\s*(?i:graph)\s*\[`),
	parse:     parseGML,
}}

// Detect returns the format of a text that starts with head, if it is one of the four.
func Detect(head string) (format Format, found bool) {
	for _, format := range formats {
		if format.signature.MatchString(head) {
			return format, true
		}
	}
	return Format{}, false
}

// Read returns the graph in a file, of which no line may have been read yet. A syntax error names its line.
func (format Format) Read(ctx context.Context, f *textfile.File, opt Options) (*Document, error) {
	f.MaxLine = maxLine
	r := &reader{File: f, opt: opt, doc: Document{DefaultWeight: math.NaN()}, contextErr: ctx.Err}
	parseErr := format.parse(r)

	// To a parser, a read error or an abort looks like an early end of the file, so they come before its own error.
	switch {
	case f.Err() != nil:
		return nil, f.Err()
	case r.abortErr != nil:
		return nil, r.abortErr
	case parseErr != nil:
		return nil, f.Errorf(max(r.line, 1), "%w", parseErr)
	}
	return &r.doc, nil
}
