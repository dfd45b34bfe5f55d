package published

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// pajekParser reads Pajek's sections, which each begin with a star. *Vertices comes first, and then any of *Arcs
// (directed), *Edges (undirected), *Arcslist, *Edgeslist and *Matrix.
type pajekParser struct {
	*nodeTable
	section     string // the current one, in lower case and without its star
	hasVertices bool   // the graph's *Vertices line has been read
	// firstModeNodes is the number of nodes of the first kind in a two-mode (bipartite) network, and otherwise 0.
	firstModeNodes int
	cells          int // read so far in the current *Matrix
}

// skippedSection stands for the sections of a project file that do not describe the graph.
const skippedSection = "other"

func parsePajek(r *reader) error {
	const commentMarks = "%#"
	p := &pajekParser{nodeTable: newNodeTable(r)}
	r.doc.DefaultWeight = 1

	for text, more := r.nextLine(commentMarks); more; text, more = r.nextLine(commentMarks) {
		var err error
		if text[0] == '*' {
			err = p.beginSection(strings.Fields(strings.ToLower(text)))
		} else {
			err = p.readRow(text)
		}
		if err != nil {
			return err
		}
	}
	if !p.hasVertices {
		return errors.New("there is no line *Vertices; add one with the number of nodes")
	}

	ids, err := r.numberedIDs()
	if err != nil {
		return err
	}
	p.ids = ids
	p.doc.FirstSideNodes = p.firstModeNodes
	return errors.Join(p.endMatrix(), p.chooseNames("label"))
}

// beginSection takes the words of a line that begins with a star.
func (p *pajekParser) beginSection(words []string) error {
	if err := p.endMatrix(); err != nil {
		return err
	}

	section, _, _ := strings.Cut(words[0][1:], ":") // a relation's number may follow, as in *Arcs:2
	switch section {
	case "network":
		if p.hasVertices {
			return errSecondGraph
		}
	case "partition", "vector", "permutation", "cluster", "hierarchy":
		section = skippedSection
	case "vertices":
		if p.section == skippedSection { // which has a *Vertices line of its own
			return nil
		}
		if err := p.beginVertices(words[1:]); err != nil {
			return err
		}
	case "arcs", "edges", "arcslist", "edgeslist", "matrix":
	default:
		return fmt.Errorf("the section %.40q is not known; "+
			"want *Vertices, *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix", words[0])
	}
	p.section = section
	return nil
}

// beginVertices takes what follows *Vertices: the number of nodes and, optionally, the number in the first mode.
func (p *pajekParser) beginVertices(counts []string) error {
	if p.hasVertices {
		return errSecondGraph
	}
	p.hasVertices = true

	var total string
	if len(counts) > 0 {
		total = counts[0]
	}
	if err := p.declareNodeCount(total); err != nil {
		return err
	}

	if len(counts) > 1 {
		firstMode, err := strconv.Atoi(counts[1])
		if err == nil && firstMode > 0 && firstMode < p.nodes {
			p.firstModeNodes = firstMode
		}
	}
	return nil
}

// readRow reads a line of the current section.
func (p *pajekParser) readRow(text string) error {
	fields := strings.Fields(text)
	switch p.section {
	case skippedSection:
		return nil
	case "network":
		return fmt.Errorf("%.40q stands before *Vertices; put %% before a comment", text)
	case "matrix":
		return p.readMatrixRow(fields)
	}

	// In all other sections, a line begins with a node's number.
	u, err := p.parseNodeNumber(fields[0])
	if err != nil {
		return err
	}
	switch {
	case p.section == "vertices":
		return p.readVertex(u, strings.TrimSpace(text[len(fields[0]):]))
	case p.section == "arcslist", p.section == "edgeslist":
		return p.addEdgesFrom(u, fields[1:], "")
	case len(fields) < 2:
		return fmt.Errorf("%.40q lacks a target; give it one", text)
	}
	return p.addEdgesFrom(u, fields[1:2], pajekWeight(fields[2:]))
}

// pajekWeight returns the weight among the fields that follow an edge's ends, or an empty string. The weight is
// optional, and may be followed by drawing options such as "c Blue" or by time intervals such as "[1-5]".
func pajekWeight(fields []string) string {
	if len(fields) == 0 {
		return ""
	}

	first := fields[0]
	isDrawingOption := len(fields) > 1 && len(first) <= 2 && first[0] > '9' // a short word that has a value
	isInterval := first[0] == '['
	if isDrawingOption || isInterval {
		return ""
	}
	return first
}

// readVertex takes the label of node u from the rest of its line. Coordinates and a shape may follow the label.
func (p *pajekParser) readVertex(u uint32, rest string) error {
	var label string
	if quoted, isQuoted := strings.CutPrefix(rest, `"`); isQuoted {
		inside, _, closed := strings.Cut(quoted, `"`)
		if !closed {
			return errors.New("a quote is not closed on this line; close it")
		}
		label = inside
	} else {
		label, _, _ = strings.Cut(strings.ReplaceAll(rest, "\t", " "), " ")
	}

	if _, repeated := p.nameCandidates["label"][u]; repeated {
		return fmt.Errorf("node %d is listed twice; if this is an edge, put *Edges or *Arcs above it", u+1)
	}
	p.keepNameCandidates(u, attributes{"label": label})
	return nil
}

// addEdgesFrom adds an edge from node u to each of the targets, which are numbers from 1.
func (p *pajekParser) addEdgesFrom(u uint32, targets []string, weight string) error {
	directed := p.section == "arcs" || p.section == "arcslist"
	for _, target := range targets {
		v, err := p.parseNodeNumber(target)
		if err != nil {
			return err
		}
		if err := p.addEdge(u, v, weight, directed); err != nil {
			return err
		}
	}
	return nil
}

// matrixShape returns the size of a *Matrix. In a two-mode network, its rows are the nodes of the first kind and its
// columns those of the second.
func (p *pajekParser) matrixShape() (rows, columns int) {
	if p.firstModeNodes > 0 {
		return p.firstModeNodes, p.nodes - p.firstModeNodes
	}
	return p.nodes, p.nodes
}

// readMatrixRow reads the next cells of a *Matrix. A row of the matrix may take any number of lines.
func (p *pajekParser) readMatrixRow(cells []string) error {
	rows, columns := p.matrixShape()
	directed := p.firstModeNodes == 0

	for _, cell := range cells {
		index := p.cells
		p.cells++
		if index >= rows*columns {
			return fmt.Errorf("the matrix has more than %d by %d numbers; correct it, or *Vertices", rows, columns)
		}
		if isZero(cell) {
			continue
		}

		from := uint32(index / columns)
		to := uint32(p.firstModeNodes + index%columns)
		if err := p.addEdge(from, to, cell, directed); err != nil {
			return err
		}
	}
	return nil
}

// endMatrix is called at the end of every section. It fails if that section is a *Matrix that lacks cells.
func (p *pajekParser) endMatrix() error {
	rows, columns := p.matrixShape()
	if p.section == "matrix" && p.cells < rows*columns {
		return fmt.Errorf("the matrix ends after %d of its %d by %d numbers; "+
			"fetch the file again, or correct *Vertices", p.cells, rows, columns)
	}
	p.cells = 0
	return nil
}
