package published

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// parseMatrixMarket reads an adjacency matrix: a banner, a line of sizes, and then an
// entry a line. A symmetric matrix lists only its lower half, and is undirected.
func parseMatrixMarket(r *reader) error {
	banner, _ := r.next("")
	words := strings.Fields(strings.ToLower(banner))
	if len(words) != 5 || words[1] != "matrix" || !slices.Contains([]string{"coordinate", "array"}, words[2]) ||
		!slices.Contains([]string{"real", "double", "integer", "pattern"}, words[3]) || !slices.Contains([]string{"general", "symmetric"}, words[4]) {
		return fmt.Errorf("%.80q is no matrix of a graph; want \"matrix\", coordinate or array, real, integer or pattern, and general or symmetric", banner)
	}
	m := matrix{reader: r, dense: words[2] == "array", pattern: words[3] == "pattern", directed: words[4] == "general"}
	if err := m.sizes(); err != nil {
		return err
	}
	read := 0
	for text, more := r.next("%"); more; text, more = r.next("%") {
		if read++; read > m.entries {
			return fmt.Errorf("there are more than the %d entries that the header promises; correct the header", m.entries)
		}
		if err := m.entry(strings.Fields(text)); err != nil {
			return err
		}
	}
	if read < m.entries {
		return fmt.Errorf("the file ends after %d of the %d entries that its header promises; fetch it again, or correct the header", read, m.entries)
	}
	names := newRoster(r)
	var err error
	if names.ids, err = r.numbers(); err != nil {
		return err
	}
	return names.name()
}

type matrix struct {
	*reader
	dense, pattern, directed bool
	entries                  int
	row, column              uint32 // of a dense matrix's next entry
}

func (m *matrix) sizes() (err error) {
	text, _ := m.next("%")
	sizes := strings.Fields(text)
	if len(sizes) != 3 && (!m.dense || len(sizes) != 2) {
		return errors.New("the line after the banner must give the numbers of rows, columns and entries")
	}
	if sizes[0] != sizes[1] {
		return fmt.Errorf("the matrix is %.20s by %.20s, so its rows and columns are not the same nodes; give a square one, or an edge list that names the two kinds apart", sizes[0], sizes[1])
	}
	switch err = m.promise(sizes[0]); {
	case err != nil:
	case m.dense && m.directed:
		m.entries = m.nodes * m.nodes
	case m.dense:
		m.entries = m.nodes * (m.nodes + 1) / 2
	default:
		if m.entries, err = strconv.Atoi(sizes[2]); err != nil || m.entries < 0 {
			err = fmt.Errorf("the number of entries is %.40q, want a whole number", sizes[2])
		}
	}
	return err
}

func (m *matrix) entry(fields []string) error {
	if m.dense {
		return m.cell(fields)
	}
	if m.pattern && len(fields) == 2 {
		fields = append(fields, "")
	} else if m.pattern || len(fields) != 3 {
		return fmt.Errorf("the entry has %d numbers; want a row, a column, and a value unless the banner says pattern", len(fields))
	}
	u, err := m.numbered(fields[0])
	if err != nil {
		return err
	}
	v, err := m.numbered(fields[1])
	if err != nil {
		return err
	}
	return m.add(u, v, fields[2], m.directed)
}

// cell takes the next value of a dense matrix, which is listed column by column.
func (m *matrix) cell(fields []string) error {
	u, v := m.row, m.column
	if m.row++; int(m.row) == m.nodes {
		if m.row, m.column = 0, m.column+1; !m.directed {
			m.row = m.column
		}
	}
	switch {
	case len(fields) != 1:
		return fmt.Errorf("the entry has %d numbers; want one a line, as the banner says array", len(fields))
	case isZero(fields[0]):
		return nil
	}
	return m.add(u, v, fields[0], m.directed)
}
