package published

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// pajek reads sections that each begin with a star: *Vertices, and then any of
// *Arcs, *Edges, *Arcslist, *Edgeslist and *Matrix.
type pajek struct {
	*roster
	section   string
	begun     bool
	firstMode int // in a two-mode network, the number of nodes of the first kind
	cells     int // of the matrix, so far
}

func parsePajek(r *reader) error {
	p := &pajek{roster: newRoster(r)}
	r.doc.Usual = 1
	for text, more := r.next("%#"); more; text, more = r.next("%#") {
		var err error
		if text[0] == '*' {
			err = p.begin(strings.Fields(strings.ToLower(text)))
		} else {
			err = p.row(text)
		}
		if err != nil {
			return err
		}
	}
	if !p.begun {
		return errors.New("there is no line *Vertices; add one with the number of nodes")
	}
	var err error
	if p.ids, err = r.numbers(); err != nil {
		return err
	}
	return errors.Join(p.endMatrix(), p.name("label"))
}

func (p *pajek) begin(words []string) (err error) {
	if err := p.endMatrix(); err != nil {
		return err
	}
	section, _, _ := strings.Cut(words[0][1:], ":")
	switch section {
	case "network":
		if p.begun {
			return errSecondGraph
		}
	case "partition", "vector", "permutation", "cluster", "hierarchy": // what else a project file holds
		section = "other"
	case "vertices":
		if p.section == "other" {
			return nil
		}
		if p.begun {
			return errSecondGraph
		}
		p.begun, words = true, append(words, "", "")
		p.firstMode, _ = strconv.Atoi(words[2])
		if err = p.promise(words[1]); p.firstMode < 0 || p.firstMode >= p.nodes {
			p.firstMode = 0
		}
	case "arcs", "edges", "arcslist", "edgeslist", "matrix":
	default:
		return fmt.Errorf("the section %.40q is not known; want *Vertices, *Arcs, *Edges, *Arcslist, *Edgeslist or *Matrix", words[0])
	}
	p.section = section
	return err
}

func (p *pajek) row(text string) error {
	fields := strings.Fields(text)
	switch p.section {
	case "other":
		return nil
	case "network":
		return fmt.Errorf("%.40q stands before *Vertices; put %% before a comment", text)
	case "matrix":
		return p.matrixRow(fields)
	}
	u, err := p.numbered(fields[0])
	switch {
	case err != nil:
		return err
	case p.section == "vertices":
		return p.vertex(u, strings.TrimSpace(text[len(fields[0]):]))
	case strings.HasSuffix(p.section, "list"):
		return p.edges(u, fields[1:], "")
	case len(fields) < 2:
		return fmt.Errorf("%.40q lacks a target; give it one", text)
	case len(fields) == 2 || (len(fields) > 3 && len(fields[2]) <= 2 && fields[2][0] > '9') || fields[2][0] == '[':
		return p.edges(u, fields[1:2], "") // what follows says how, or when, to draw it
	}
	return p.edges(u, fields[1:2], fields[2])
}

func (p *pajek) vertex(u uint32, rest string) error {
	label, _, _ := strings.Cut(strings.ReplaceAll(rest, "\t", " "), " ")
	if quoted, is := strings.CutPrefix(rest, `"`); is {
		var closed bool
		if label, _, closed = strings.Cut(quoted, `"`); !closed {
			return errors.New("a quote is not closed on this line; close it")
		}
	}
	if _, twice := p.values["label"][u]; twice {
		return fmt.Errorf("node %d is listed twice; if this is an edge, put *Edges or *Arcs above it", u+1)
	}
	p.keep(u, attributes{"label": label})
	return nil
}

func (p *pajek) edges(u uint32, targets []string, weight string) error {
	for _, target := range targets {
		v, err := p.numbered(target)
		if err == nil {
			err = p.add(u, v, weight, strings.HasPrefix(p.section, "arcs"))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// shape returns the rows and columns of the matrix. In a two-mode network they are the two kinds of node.
func (p *pajek) shape() (rows, columns int) {
	if p.firstMode > 0 {
		return p.firstMode, p.nodes - p.firstMode
	}
	return p.nodes, p.nodes
}

func (p *pajek) matrixRow(cells []string) error {
	rows, columns := p.shape()
	for _, cell := range cells {
		if p.cells++; p.cells > rows*columns {
			return fmt.Errorf("the matrix has more than %d by %d numbers; correct it, or *Vertices", rows, columns)
		}
		if isZero(cell) {
			continue
		}
		if err := p.add(uint32((p.cells-1)/columns), uint32(p.firstMode+(p.cells-1)%columns), cell, p.firstMode == 0); err != nil {
			return err
		}
	}
	return nil
}

func (p *pajek) endMatrix() error {
	rows, columns := p.shape()
	if p.section == "matrix" && p.cells < rows*columns {
		return fmt.Errorf("the matrix ends after %d of its %d by %d numbers; fetch the file again, or correct *Vertices", p.cells, rows, columns)
	}
	p.cells = 0
	return nil
}

func isZero(cell string) bool {
	value, err := strconv.ParseFloat(cell, 64)
	return err == nil && value == 0
}
