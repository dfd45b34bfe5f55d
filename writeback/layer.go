package writeback

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

// precision is the number of steps from 0 to 1 in a stored figure, so that float
// noise is no change.
const precision = 1e6

// member is a node's place in a community, as it is stored.
type member struct {
	id          int64
	coefficient float64
}

func strongestFirst(a, b member) int {
	return cmp.Or(cmp.Compare(b.coefficient, a.coefficient), cmp.Compare(a.id, b.id))
}

// layer holds each node's memberships, strongest first.
type layer [][]member

// flaw stands for something stored that is no membership. It equals nothing that is wanted.
var flaw = member{id: -1}

// rounded returns the memberships of c under the given community ids. A node's
// coefficients stay positive and still sum to 1.
func rounded(c *cover.Cover, ids []int64) layer {
	l := make(layer, c.NodeCount())
	for u := range l {
		found := c.Of(uint32(u))
		if len(found) == 0 {
			continue
		}
		row, excess := make([]member, len(found)), -precision
		for i, m := range found {
			row[i] = member{ids[m.Community], max(math.Round(m.Coefficient*precision), 1)}
			excess += row[i].coefficient
		}
		slices.SortFunc(row, strongestFirst)
		for i := 0; excess < 0; i, excess = i+1, excess+1 {
			row[i%len(row)].coefficient++
		}
		for i := 0; excess > 0 && len(row) <= precision; i++ { // with more, there is none to take from
			if m := &row[len(row)-1-i%len(row)]; m.coefficient > 1 {
				m.coefficient--
				excess--
			}
		}
		for i := range row {
			row[i].coefficient /= precision
		}
		slices.SortFunc(row, strongestFirst)
		l[u] = row
	}
	return l
}

// cover labels each community with its id. Flaws, having no strength, drop out.
func (l layer) cover() *cover.Cover {
	var b cover.Builder
	for u, row := range l {
		for _, m := range row {
			b.Add(uint32(u), m.id, m.coefficient)
		}
	}
	return b.Build(len(l), 1)
}

// digest goes by key, so nodes without a membership can come and go.
func (l layer) digest(keys []graph.Key) string {
	h := sha256.New()
	var buf []byte
	for u, row := range l {
		if len(row) == 0 {
			continue
		}
		buf = append(binary.AppendUvarint(buf[:0], uint64(len(keys[u].Text))), keys[u].Text...)
		buf = binary.AppendUvarint(buf, uint64(len(row)))
		for _, m := range row {
			buf = binary.BigEndian.AppendUint64(binary.AppendVarint(buf, m.id), math.Float64bits(m.coefficient))
		}
		h.Write(buf)
	}
	return hex.EncodeToString(h.Sum(nil)[:16])
}

func columns(row []member) (ids []int64, coefficients []float64) {
	ids, coefficients = make([]int64, len(row)), make([]float64, len(row))
	for i, m := range row {
		ids[i], coefficients[i] = m.id, m.coefficient
	}
	return ids, coefficients
}
