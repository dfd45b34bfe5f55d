package published

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/textfile"
)

const (
	// maxUnusedNodes is the most nodes that a header may declare beyond those that its edges could use. It keeps a tiny
	// file from claiming gigabytes.
	maxUnusedNodes = 10_000_000
	// checkEvery is the number of steps between two checks of the context and of Options.Admit.
	checkEvery = 1 << 14
	// maxHeading is how many bytes matter of a line that begins a section or gives sizes.
	maxHeading = 1 << 10
)

var errSecondGraph = errors.New("a second graph begins here; put each in a file of its own")

// reader is the state that all parsers share. A parser's errors leave out the position, which Format.Read takes from
// the line field.
type reader struct {
	*textfile.File
	opt        Options
	doc        Document
	line       int // the number of the line being parsed
	nodes      int // the number of nodes so far, or the number that the header declares
	steps      int
	heldBytes  int64 // of the ids, names and attributes that are kept
	openBytes  int64 // of what has been parsed since the last node or edge
	contextErr func() error
	abortErr   error // why the read must stop, if that is not the fault of a line
}

// admit checks that the read has not been cancelled, and that the graph so far is not too large.
func (r *reader) admit() error {
	r.abortErr = r.contextErr()
	if r.abortErr == nil && r.opt.Admit != nil {
		r.abortErr = r.opt.Admit(int64(r.nodes), int64(len(r.doc.Edges)), r.doc.Weighted)
	}
	if r.abortErr == nil && r.opt.AdmitText != nil {
		const bytesPerEdge = 24 * 9 / 4 // a list that grows by a quarter has its old memory too
		r.abortErr = r.opt.AdmitText(r.heldBytes + r.openBytes + bytesPerEdge*int64(len(r.doc.Edges)))
	}
	return r.abortErr
}

// hold counts a text that is kept in a map until the end.
func (r *reader) hold(text string) {
	const bytesPerEntry = 80
	r.count(&r.heldBytes, bytesPerEntry+len(text))
}

// holdUntilNextElement counts so many bytes of GML or GraphML, which may be kept as attributes of an open element.
func (r *reader) holdUntilNextElement(bytes int) {
	const expansion = 12 // of a short key and value, in a map
	r.count(&r.openBytes, expansion*bytes)
}

// count adds to a number of bytes. If they have grown too many, the next step fails.
func (r *reader) count(total *int64, bytes int) {
	const checkEveryBytes = 1 << 20
	before := *total
	*total += int64(bytes)
	if r.abortErr == nil && *total/checkEveryBytes > before/checkEveryBytes {
		_ = r.admit() // which keeps its error
	}
}

// step counts a small piece of work, such as a line, a token or an edge. It returns an error if the read must stop.
func (r *reader) step() error {
	r.steps++
	if r.steps%checkEvery == 0 && r.abortErr == nil {
		return r.admit()
	}
	return r.abortErr
}

// nextLine returns the next line, trimmed, that is not blank and does not begin with one of the comment marks.
func (r *reader) nextLine(commentMarks string) (text string, more bool) {
	for {
		text, number := r.Next()
		if number == 0 || r.step() != nil {
			return "", false
		}
		r.line = number

		text = strings.TrimSpace(text)
		if text != "" && !strings.ContainsAny(text[:1], commentMarks) {
			return text, true
		}
	}
}

// fields splits a line at its spaces. For a very long one, it first checks that there is memory for that.
func (r *reader) fields(text string) ([]string, error) {
	const longLine, bytesPerByte = 1 << 20, 3 + 16/2 // the line's copies, and a field for every second byte
	if len(text) > longLine && r.abortErr == nil && r.opt.AdmitText != nil {
		r.abortErr = r.opt.AdmitText(r.heldBytes + bytesPerByte*int64(len(text)))
	}
	if r.abortErr != nil {
		return nil, r.abortErr
	}
	return strings.Fields(text), nil
}

// addEdge records an edge. Its weight is as the file spells it, and may be empty.
func (r *reader) addEdge(from, to uint32, weight string, directed bool) error {
	edge := graph.Edge{From: from, To: to, Weight: math.NaN()}

	weight = strings.TrimSpace(weight)
	if weight != "" && !r.opt.Unweighted {
		value, err := parseWeight(weight)
		if err != nil {
			return fmt.Errorf("the weight %.40q %w; write a finite number of 0 or more, like 1234.5, "+
				"or ignore the weights with --weighted=false", weight, err)
		}
		edge.Weight = value
		r.doc.Weighted = true
	}

	if directed {
		r.doc.Directed = true
	}
	r.doc.Edges = append(r.doc.Edges, Edge{Edge: edge, Line: uint32(r.line), Directed: directed})
	return r.step()
}

// parseWeight reads a weight. Its error continues a sentence whose subject is the weight.
func parseWeight(text string) (float64, error) {
	value, err := strconv.ParseFloat(cell.CutNumPy(text), 64)
	// A number that is out of range parses as infinite, which CheckWeight reports.
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return 0, errors.New("is not a number")
	}
	return value, graph.CheckWeight(value)
}

// isZero reports whether the cell of an adjacency matrix says that there is no edge.
func isZero(entry string) bool {
	value, err := strconv.ParseFloat(entry, 64)
	return err == nil && value == 0
}

// declareNodeCount takes the number of nodes from the header of a format that numbers its nodes from 1.
func (r *reader) declareNodeCount(count string) (err error) {
	r.nodes, err = strconv.Atoi(count)
	if err != nil || r.nodes < 0 || r.nodes >= graph.MaxNodes {
		return fmt.Errorf("the number of nodes is %.40q, want 0 to %d", count, graph.MaxNodes-1)
	}
	return r.admit()
}

// parseNodeNumber turns a node's number, from 1 to the declared count, into its position, from 0.
func (r *reader) parseNodeNumber(field string) (uint32, error) {
	return parsePosition(field, r.nodes)
}

// parsePosition turns a number from 1 to count into a position from 0.
func parsePosition(field string, count int) (uint32, error) {
	number, err := strconv.Atoi(field)
	if err != nil || number < 1 || number > count {
		return 0, fmt.Errorf("the node is %.40q, want a number from 1 to %d as the header says; correct one of them",
			field, count)
	}
	return uint32(number - 1), nil
}

// numberedIDs returns the ids "1", "2" and so on of the declared nodes. It must be called after the edges are read.
func (r *reader) numberedIDs() ([]string, error) {
	edges := len(r.doc.Edges)
	if r.nodes > maxUnusedNodes+2*edges {
		return nil, fmt.Errorf("the header promises %d nodes for %d edges, and the limit is %d that no edge uses; "+
			"correct the header", r.nodes, edges, maxUnusedNodes)
	}

	ids := make([]string, r.nodes)
	for u := range ids {
		ids[u] = strconv.Itoa(u + 1)
	}
	return ids, nil
}

// weightOf returns the edge's attribute that the user chose as the weight, or by default "weight" or else "value".
func (r *reader) weightOf(edge attributes) string {
	if r.opt.Weight != "" {
		return edge[strings.ToLower(r.opt.Weight)]
	}
	if weight := edge["weight"]; weight != "" {
		return weight
	}
	return edge["value"]
}

// parseDirected reads a statement of direction in GML or GraphML. An empty one gives the default.
func parseDirected(text string, byDefault bool) (directed bool, err error) {
	switch strings.ToLower(text) {
	case "":
		return byDefault, nil
	case "1", "true", "directed":
		return true, nil
	case "0", "false", "undirected":
		return false, nil
	}
	return false, fmt.Errorf("the direction is given as %.40q; write 1 or 0 in GML, "+
		"and in GraphML directed or undirected for a graph and true or false for an edge", text)
}
