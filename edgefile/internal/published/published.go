// Package published reads the formats in which graphs are published: GML, GraphML,
// Pajek and Matrix Market. Unlike an edge list, they state their own directions and
// weights, and can hold nodes that have no edge.
package published

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/textfile"
)

const (
	// maxLine allows for a whole document on one line.
	maxLine  = 256 << 20
	maxDepth = 64
	// maxUnused is the most nodes that a header may promise beyond those that its edges could use.
	maxUnused = 10_000_000
	// checkEvery is the number of steps between looks at the context and at memory.
	checkEvery = 1 << 14
)

// Options say what to take from a file.
type Options struct {
	Name       string // the attribute that names a node, if not the usual one
	Weight     string // the attribute that is an edge's weight, if not the usual one
	Unweighted bool   // weights are not wanted, so bad ones do not matter
	// Admit, if not nil, is told the size so far, and stops the read with an error.
	Admit func(nodes, edges int64, weighted bool) error
}

// Edge is an edge as the file has it. Its weight is NaN if it has none.
type Edge struct {
	graph.Edge
	Line     uint32
	Directed bool
}

// Document is the graph of one file.
type Document struct {
	Names    []string // by node; no two are alike
	NamedBy  string   // where they came from, for a message
	Edges    []Edge
	Directed bool // some edge is
	Weighted bool // some edge has a weight
	// Usual is the weight that the format gives an edge that has none, or NaN.
	Usual float64
}

// Format is one of the four.
type Format struct {
	Name   string
	starts *regexp.Regexp
	parse  func(*reader) error
}

var formats = []Format{
	{"Matrix Market", regexp.MustCompile(`(?i)^\s*%%?MatrixMarket\s`), parseMatrixMarket},
	{"Pajek", regexp.MustCompile(`(?i)^(\s*[%#][^\r\n]*[\r\n])*\s*\*(network\b|vertices\s)`), parsePajek},
	{"GraphML", regexp.MustCompile(`^\s*<(\?xml|!--|!DOCTYPE|graphml|gexf)`), parseGraphML},
	{"GML", regexp.MustCompile(`^(\s*#[^\r\n]*[\r\n]|\s*[A-Za-z]\w*\s+("[^"]*"|[\d.+-]+))*\s*(?i:graph)\s*\[`), parseGML},
}

// Detect returns the format of a text that starts with head, if it is one of the four.
func Detect(head string) (format Format, found bool) {
	for _, format := range formats {
		if format.starts.MatchString(head) {
			return format, true
		}
	}
	return format, false
}

// Read returns the graph in a file of which no line has been read.
func (format Format) Read(ctx context.Context, f *textfile.File, opt Options) (*Document, error) {
	f.MaxLine = maxLine
	r := &reader{File: f, opt: opt, doc: Document{Usual: math.NaN()}, cancelled: ctx.Err}
	err := format.parse(r)
	switch {
	case f.Err() != nil: // which to a parser looks like an early end
		return nil, f.Err()
	case r.stopped != nil:
		return nil, r.stopped
	case err != nil:
		return nil, f.Errorf(max(r.line, 1), "%w", err)
	}
	return &r.doc, nil
}

// reader is what the parsers share. Their errors are about its line.
type reader struct {
	*textfile.File
	opt       Options
	doc       Document
	line      int
	nodes     int // so far, or as promised
	steps     int
	cancelled func() error
	stopped   error // a reason that is not the fault of a line
}

func (r *reader) admit() error {
	if r.stopped = r.cancelled(); r.stopped == nil && r.opt.Admit != nil {
		r.stopped = r.opt.Admit(int64(r.nodes), int64(len(r.doc.Edges)), r.doc.Weighted)
	}
	return r.stopped
}

// step counts a small piece of work, and now and then asks whether to go on.
func (r *reader) step() error {
	if r.steps++; r.steps%checkEvery == 0 {
		return r.admit()
	}
	return r.stopped
}

// next returns the next line that has more than space or a comment.
func (r *reader) next(commentMarks string) (text string, more bool) {
	for text, number := r.Next(); number > 0 && r.step() == nil; text, number = r.Next() {
		r.line = number
		if text = strings.TrimSpace(text); text != "" && !strings.ContainsAny(text[:1], commentMarks) {
			return text, true
		}
	}
	return "", false
}

// add records an edge, whose weight may be empty.
func (r *reader) add(from, to uint32, weight string, directed bool) error {
	w := math.NaN()
	if weight = strings.TrimSpace(weight); weight != "" && !r.opt.Unweighted {
		var err error
		if w, err = strconv.ParseFloat(weight, 64); err != nil && !errors.Is(err, strconv.ErrRange) {
			err = errors.New("is not a number")
		} else {
			err = graph.CheckWeight(w)
		}
		if err != nil {
			return fmt.Errorf("the weight %.40q %w; write a finite number of 0 or more, like 1234.5, or ignore the weights with --weighted=false", weight, err)
		}
		r.doc.Weighted = true
	}
	r.doc.Directed = r.doc.Directed || directed
	r.doc.Edges = append(r.doc.Edges, Edge{graph.Edge{From: from, To: to, Weight: w}, uint32(r.line), directed})
	return r.step()
}

// promise takes the number of nodes from a header.
func (r *reader) promise(count string) (err error) {
	if r.nodes, err = strconv.Atoi(count); err != nil || r.nodes < 0 || r.nodes >= graph.MaxNodes {
		return fmt.Errorf("the number of nodes is %.40q, want 0 to %d", count, graph.MaxNodes-1)
	}
	return r.admit()
}

// numbered returns the node that a number from 1 stands for.
func (r *reader) numbered(field string) (uint32, error) {
	n, err := strconv.Atoi(field)
	if err != nil || n < 1 || n > r.nodes {
		return 0, fmt.Errorf("the node is %.40q, want a number from 1 to %d as the header says; correct one of them", field, r.nodes)
	}
	return uint32(n - 1), nil
}

// numbers returns the numbers of the promised nodes, as their ids.
func (r *reader) numbers() ([]string, error) {
	if r.nodes > maxUnused+2*len(r.doc.Edges) {
		return nil, fmt.Errorf("the header promises %d nodes for %d edges, and the limit is %d that no edge uses; correct the header", r.nodes, len(r.doc.Edges), maxUnused)
	}
	ids := make([]string, r.nodes)
	for u := range ids {
		ids[u] = strconv.Itoa(u + 1)
	}
	return ids, nil
}
