package published

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// pajekParser reads Pajek's sections, which each begin with a star. *Vertices comes first, and then any of *Arcs
// (directed), *Edges (undirected), *Arcslist, *Edgeslist and *Matrix. Infomap's *Links are directed only on request.
type pajekParser struct {
	*nodeTable
	section     string // the current one, in lower case and without its star
	hasVertices bool   // the graph's *Vertices line has been read
	// isUncounted says that the file does not give the number of nodes. Its nodes are then those that it mentions.
	isUncounted bool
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
			err = p.beginSection(strings.Fields(strings.ToLower(text[:min(len(text), maxHeading)])))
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

	if !p.isUncounted {
		ids, err := r.numberedIDs()
		if err != nil {
			return err
		}
		p.ids = ids
	}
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
	case "description":
		if p.section == "network" {
			p.section = "" // so that any further lines of it count as a title
		}
		return nil
	case "partition", "vector", "permutation", "cluster", "hierarchy":
		section = skippedSection
	case "vertices":
		if p.section == skippedSection { // which has a *Vertices line of its own
			return nil
		}
		if err := p.beginVertices(words[1:]); err != nil {
			return err
		}
	case "arcs", "edges", "links", "arcslist", "edgeslist":
		p.isUncounted = p.isUncounted || !p.hasVertices
		p.hasVertices = true
	case "matrix":
		if p.isUncounted {
			return errors.New("a *Matrix needs the number of nodes; give it after *Vertices")
		}
	default:
		return fmt.Errorf("the section %.40q is not known; "+
			"want *Vertices, *Arcs, *Edges, *Links, *Arcslist, *Edgeslist or *Matrix", words[0])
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

	if len(counts) == 0 {
		p.isUncounted = true
		return nil
	}
	if err := p.declareNodeCount(counts[0]); err != nil {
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
	fields, err := p.fields(text)
	if err != nil {
		return err
	}
	switch p.section {
	case "", skippedSection: // a title, or another section's row
		return nil
	case "network":
		return fmt.Errorf("%.40q stands before *Vertices; put %% before a comment", text)
	case "matrix":
		return p.readMatrixRow(fields)
	}

	// In all other sections, a line begins with a node's number.
	u, err := p.parseNode(fields[0])
	if err != nil {
		return err
	}
	switch {
	case p.section == "vertices":
		return p.readVertex(u, fields[0], strings.TrimSpace(text[len(fields[0]):]))
	case p.section == "arcslist", p.section == "edgeslist":
		return p.addEdgesFrom(u, fields[1:], "")
	case len(fields) < 2:
		return fmt.Errorf("%.40q lacks a target; give it one", text)
	}
	return p.addEdgesFrom(u, fields[1:2], pajekWeight(fields[2:]))
}

// parseNode returns the position of the node with a number.
func (p *pajekParser) parseNode(field string) (uint32, error) {
	if !p.isUncounted {
		return p.parseNodeNumber(field)
	}
	number, err := strconv.ParseUint(field, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("the node is %.40q, want its number", field)
	}
	return p.numberOf(strconv.FormatUint(number, 10)), nil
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
func (p *pajekParser) readVertex(u uint32, number, rest string) error {
	var label string
	if quoted, isQuoted := strings.CutPrefix(rest, `"`); isQuoted {
		inside, closed := cutLabel(quoted)
		if !closed {
			return errors.New("a quote is not closed on this line; close it")
		}
		label = inside
	} else {
		label, _, _ = strings.Cut(strings.ReplaceAll(rest, "\t", " "), " ")
	}

	if _, repeated := p.nameCandidates["label"][u]; repeated {
		return fmt.Errorf("node %.40s is listed twice; if this is an edge, put *Edges or *Arcs above it", number)
	}
	p.keepNameCandidates(u, attributes{"label": label})
	return nil
}

// cutLabel returns the label in a text that follows an opening quote. Writers do not agree on a quote within a label:
// igraph puts a backslash before it, and NetworkX leaves it bare, as in "Ada "Ace" L".
func cutLabel(text string) (label string, closed bool) {
	isSpace := func(i int) bool { return i < 0 || i >= len(text) || text[i] == ' ' || text[i] == '\t' }
	open := 1
	for i := range len(text) {
		switch {
		case text[i] != '"', i > 0 && text[i-1] == '\\':
		case isSpace(i + 1), open > 1:
			open--
		case isSpace(i - 1):
			open++
		}
		if open == 0 {
			return strings.ReplaceAll(text[:i], `\"`, `"`), true
		}
	}
	label, _, closed = strings.Cut(text, `"`)
	return label, closed
}

// addEdgesFrom adds an edge from node u to each of the targets, which are numbers from 1.
func (p *pajekParser) addEdgesFrom(u uint32, targets []string, weight string) error {
	directed := p.section == "arcs" || p.section == "arcslist"
	for _, target := range targets {
		v, err := p.parseNode(target)
		if err != nil {
			return err
		}
		if err := p.addEdge(u, v, weight, directed); err != nil {
			return err
		}
		if p.section == "links" { // It keeps its direction, but does not make the graph directed.
			p.doc.Edges[len(p.doc.Edges)-1].Directed = true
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
