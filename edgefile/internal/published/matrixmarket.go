package published

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// matrixParser reads an adjacency matrix in Matrix Market's format: a banner, a line of sizes, and one entry a line.
//
//	%%MatrixMarket matrix coordinate real general
//	2 2 1
//	2 1 0.5
type matrixParser struct {
	*reader
	dense         bool // "array": every cell is listed, column by column, without its row and column
	pattern       bool // "pattern": the entries have no values
	directed      bool // "general"; a symmetric matrix lists only its lower triangle, and is undirected
	rows, columns int
	entries       int    // the number that the file must have
	row, column   uint32 // of a dense matrix's next cell
	firstEntry    string // a line that was read while looking for the sizes, if it is none
}

func parseMatrixMarket(r *reader) error {
	p := &matrixParser{reader: r}
	if err := p.readBanner(); err != nil {
		return err
	}
	if err := p.readSizes(); err != nil {
		return err
	}
	if err := p.readEntries(); err != nil {
		return err
	}

	ids, err := r.numberedIDs()
	if err != nil {
		return err
	}
	if r.opt.Bipartite {
		p.separateSides(ids)
	}
	nodes := newNodeTable(r)
	nodes.ids = ids
	return nodes.chooseNames()
}

// separateSides makes the document bipartite. It makes the ids of the columns, which follow the rows, count from 1.
func (p *matrixParser) separateSides(ids []string) {
	copy(ids[p.rows:], ids[:p.columns])
	p.doc.FirstSideNodes = p.rows
	p.doc.Directed = false // every entry leads from a row to a column, so "general" says nothing about direction
}

// bannerChoices lists what is supported as each word after %%MatrixMarket: object, format, field and symmetry.
var bannerChoices = [][]string{
	{"matrix"},
	{"coordinate", "array"},
	{"real", "double", "integer", "pattern"},
	{"general", "symmetric"},
}

func (p *matrixParser) readBanner() error {
	banner, _ := p.nextLine("")
	words := strings.Fields(strings.ToLower(banner[:min(len(banner), maxHeading)]))
	if len(words) == 0 || !slices.EqualFunc(bannerChoices, words[1:], slices.Contains) {
		return fmt.Errorf("%.80q is no matrix of a graph; "+
			"want \"matrix\", coordinate or array, real, integer or pattern, and general or symmetric", banner)
	}

	format, field, symmetry := words[2], words[3], words[4]
	p.dense = format == "array"
	p.pattern = field == "pattern"
	p.directed = symmetry == "general"
	if p.opt.Bipartite && !p.directed {
		return errors.New("the matrix is symmetric, so its rows and columns are the same nodes; " +
			"give a general one, or leave out --bipartite and --via")
	}
	return nil
}

// readSizes reads the numbers of rows, columns and entries. A dense matrix may leave out the last.
func (p *matrixParser) readSizes() error {
	sizes := p.findSizes()
	complete := len(sizes) == 3 || (p.dense && len(sizes) == 2)
	if !complete {
		return errors.New("the line after the banner must give the numbers of rows, columns and entries")
	}

	if err := p.declareShape(sizes[0], sizes[1]); err != nil {
		return err
	}

	switch {
	case p.dense && p.directed:
		p.entries = p.rows * p.columns
	case p.dense:
		p.entries = p.nodes * (p.nodes + 1) / 2
	default:
		entries, err := strconv.Atoi(sizes[2])
		if err != nil || entries < 0 {
			return fmt.Errorf("the number of entries is %.40q, want a whole number", sizes[2])
		}
		p.entries = entries
	}
	return nil
}

// findSizes returns the fields of the line of sizes. Some files of the Network Repository have it as a comment.
func (p *matrixParser) findSizes() []string {
	areSizes := func(fields []string) bool {
		return len(fields) == 3 && cell.IsDigits(strings.Join(fields, "")) &&
			(fields[0] == fields[1] || p.opt.Bipartite)
	}

	var commented []string
	for {
		text, _ := p.nextLine("")
		comment, isComment := strings.CutPrefix(text[:min(len(text), maxHeading)], "%")
		fields := strings.Fields(comment)
		switch {
		case isComment && areSizes(fields):
			commented = fields
		case isComment:
		case commented == nil, p.dense, areSizes(fields):
			return fields
		default:
			p.firstEntry = text
			return commented
		}
	}
}

// declareShape takes the numbers of rows and columns, which give the number of nodes.
func (p *matrixParser) declareShape(rows, columns string) error {
	if rows != columns && !p.opt.Bipartite {
		return fmt.Errorf("the matrix is %.20s by %.20s, so its rows and columns are not the same nodes; "+
			"give a square one, or read them as two kinds of node with --bipartite", rows, columns)
	}

	if err := p.declareNodeCount(rows); err != nil {
		return err
	}
	p.rows = p.nodes
	if err := p.declareNodeCount(columns); err != nil {
		return err
	}
	p.columns = p.nodes

	if p.opt.Bipartite {
		return p.declareNodeCount(strconv.Itoa(p.rows + p.columns))
	}
	return nil
}

// readEntries reads the rest of the file, which must have as many entries as the header says.
func (p *matrixParser) readEntries() error {
	readEntry := p.readCoordinateEntry
	if p.dense {
		readEntry = p.readDenseCell
	}

	text, more := p.firstEntry, true
	if text == "" {
		text, more = p.nextLine("%")
	}
	count := 0
	for ; more; text, more = p.nextLine("%") {
		count++
		if count > p.entries {
			return fmt.Errorf("there are more than the %d entries that the header promises; correct the header",
				p.entries)
		}
		fields, err := p.fields(text)
		if err == nil {
			err = readEntry(fields)
		}
		if err != nil {
			return err
		}
	}

	if count < p.entries {
		return fmt.Errorf("the file ends after %d of the %d entries that its header promises; "+
			"fetch it again, or correct the header", count, p.entries)
	}
	return nil
}

// readCoordinateEntry reads a row, a column and, unless the matrix is a pattern, a weight.
func (p *matrixParser) readCoordinateEntry(fields []string) error {
	var weight string
	switch {
	case p.pattern && len(fields) == 2:
	case !p.pattern && len(fields) == 3:
		weight = fields[2]
	default:
		return fmt.Errorf("the entry has %d numbers; want a row, a column, and a value unless the banner says pattern",
			len(fields))
	}

	from, err := parsePosition(fields[0], p.rows)
	if err != nil {
		return err
	}
	to, err := parsePosition(fields[1], p.columns)
	if err != nil {
		return err
	}
	return p.addEntry(from, to, weight)
}

// addEntry adds the edge of a row and a column, which count from 0.
func (p *matrixParser) addEntry(row, column uint32, weight string) error {
	if p.opt.Bipartite {
		column += uint32(p.rows)
	}
	return p.addEdge(row, column, weight, p.directed)
}

// readDenseCell reads the next cell of a dense matrix. A cell of 0 is no edge.
func (p *matrixParser) readDenseCell(fields []string) error {
	if len(fields) != 1 {
		return fmt.Errorf("the entry has %d numbers; want one a line, as the banner says array", len(fields))
	}

	from, to := p.row, p.column
	p.advanceCell()
	if isZero(fields[0]) {
		return nil
	}
	return p.addEntry(from, to, fields[0])
}

// advanceCell moves down the column, and from its end to the top of the next. In a symmetric matrix, a column starts
// on the diagonal.
func (p *matrixParser) advanceCell() {
	p.row++
	if int(p.row) < p.rows {
		return
	}

	p.column++
	p.row = 0
	if !p.directed {
		p.row = p.column
	}
}
