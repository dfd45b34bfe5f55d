package writeback

import (
	"context"
	"maps"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/progress"
)

// stored is everything that a job has in the database, sound or not.
type stored struct {
	copies   []storedCopy
	intact   layer              // a copy that is just as the last finished run left it, or nil
	outsider map[int64]int      // nodes outside the projection, with how many relationships each has
	live     map[int64]place    // by community id
	extra    []place            // community nodes whose id is missing or another node's
	overlaps map[[2]int64]int64 // by node ids; -1 where flawed, doubled or of a former type
	nextID   int64
}

// storedCopy holds the memberships under one name: a prefix, or a relationship type.
type storedCopy struct {
	layer
	wanted        bool // the job still writes under this name
	relationships bool
}

// place is a community's node.
type place struct {
	node int64
	figures
	relabel           bool // it has a former label
	emptied, attached bool
}

type figures struct {
	size        int64
	conductance float64
}

// number returns a stored value, or -1, which is never right, if it has another type.
func number[T int64 | float64](value any) T {
	if n, ok := value.(T); ok {
		return n
	}
	return -1
}

func (w *Writer) readStored(ctx context.Context) (*stored, error) {
	s := &stored{outsider: map[int64]int{}, live: map[int64]place{}, overlaps: map[[2]int64]int64{}, nextID: w.record.nextID}
	if w.record.State != stateNew {
		defer progress.Start(ctx, "reading the previous result", 0).End()
	}
	// The claim has found nothing under the names that the job does not own yet.
	owned := w.record.owned
	for _, prefix := range owned.Prefixes {
		if err := w.readProperties(ctx, s, prefix); err != nil {
			return nil, err
		}
	}
	// If the projection holds all the properties that were written, no other node has any.
	accounted := len(s.copies) == 1 && w.isIntact(s.copies[0].layer)
	if accounted {
		s.intact = s.copies[0].layer
	} else if err := w.findOutsiders(ctx, s); err != nil {
		return nil, err
	}
	if err := w.readCommunities(ctx, s); err != nil {
		return nil, err
	}
	for _, c := range s.copies {
		if s.intact == nil && c.relationships && w.isIntact(c.layer) {
			s.intact = c.layer
		}
	}
	names := w.opt.Names
	if names.Prefix != "" && !slices.Contains(owned.Prefixes, names.Prefix) {
		s.copies = append(s.copies, storedCopy{layer: make(layer, len(w.graph.Keys)), wanted: true})
	}
	if names.MembershipType != "" && !slices.Contains(owned.MembershipTypes, names.MembershipType) {
		s.copies = append(s.copies, storedCopy{layer: make(layer, len(w.graph.Keys)), wanted: true, relationships: true})
	}
	return s, nil
}

func (w *Writer) isIntact(l layer) bool {
	return w.record.State == stateDone && l.digest(w.graph.Keys) == w.record.resultDigest
}

func (w *Writer) readProperties(ctx context.Context, s *stored, prefix string) error {
	l, ids := make(layer, len(w.graph.Keys)), w.graph.Stored()
	s.copies = append(s.copies, storedCopy{layer: l, wanted: prefix == w.opt.Names.Prefix})
	return w.db.Pages(ctx, nil, cypher.StoredProperties(prefix), ids, int64(len(ids)), func(page adapter.Lists) error {
		for i, node := range page[0] {
			if w.sourceChanged() && adapter.Missing(page[3][i]) { // the job has never been on this node
				id, _, _ := cypher.Properties(prefix)
				return propertyTaken(id, w.opt.Source.Labels)
			}
			u, _ := w.graph.Node(node.(int64))
			l[u] = parseProperties(page[1][i], page[2][i], page[3][i])
		}
		return nil
	})
}

// parseProperties keeps what it can of a damaged node, as a clue to its communities' ids.
func parseProperties(first, idList, coefficientList any) []member {
	ids, _ := idList.([]any)
	coefficients, _ := coefficientList.([]any)
	row := make([]member, len(ids))
	for k, id := range ids {
		row[k] = member{number[int64](id), 1}
		if k < len(coefficients) {
			row[k].coefficient = number[float64](coefficients[k])
		}
	}
	if len(ids) == 0 || len(ids) != len(coefficients) || number[int64](first) != row[0].id {
		row = append(row, flaw)
	}
	return row
}

func (w *Writer) findOutsiders(ctx context.Context, s *stored) error {
	for _, prefix := range w.record.owned.Prefixes {
		ids, err := w.db.IDs(ctx, cypher.MarkedNodes(prefix, w.ownLabels))
		if err != nil {
			return err
		}
		for _, id := range ids {
			if _, inside := w.graph.Node(id); !inside {
				s.outsider[id] += 0
			}
		}
	}
	return nil
}

func (w *Writer) readCommunities(ctx context.Context, s *stored) error {
	labels := w.target().Owned.CommunityLabels // emptied communities outlive the job's hold on their label
	if len(labels) == 0 {
		return nil
	}
	nodes, err := w.db.IDs(ctx, cypher.CommunityNodes(w.opt.Job, labels))
	if err != nil {
		return err
	}
	err = w.db.Pages(ctx, nil, cypher.StoredCommunities(), nodes, int64(len(nodes)), func(page adapter.Lists) error {
		for i, node := range page[0] {
			former := func(label string) bool { return label != w.opt.Names.CommunityLabel && slices.Contains(labels, label) }
			s.addPlace(number[int64](page[1][i]), place{
				node: node.(int64), figures: figures{number[int64](page[2][i]), number[float64](page[3][i])},
				relabel: slices.ContainsFunc(adapter.Strings(page[4][i]), former), emptied: page[5][i].(bool), attached: page[6][i].(bool),
			})
		}
		return nil
	})
	if err != nil {
		return err
	}
	idOf := make(map[int64]int64, len(nodes))
	for id, p := range s.live {
		idOf[p.node] = id
	}
	for _, p := range s.extra {
		idOf[p.node] = flaw.id
	}
	for _, relType := range w.record.owned.MembershipTypes {
		if err := w.readMembers(ctx, s, relType, idOf); err != nil {
			return err
		}
	}
	for _, relType := range w.record.owned.OverlapTypes {
		if err := w.readOverlaps(ctx, s, relType, idOf); err != nil {
			return err
		}
	}
	return nil
}

// addPlace keeps, of two nodes with one id, the one under the present label, or else the first.
func (s *stored) addPlace(id int64, p place) {
	const wildID = 1 << 53 // no run has counted this far
	if id < 0 || id > wildID {
		s.extra = append(s.extra, p)
		return
	}
	if other, twice := s.live[id]; twice {
		if (p.relabel && !other.relabel) || (p.relabel == other.relabel && other.node < p.node) {
			p, other = other, p
		}
		s.extra = append(s.extra, other)
	}
	s.live[id] = p
	s.nextID = max(s.nextID, id+1) // an emptied node outlives the job's count
}

func (w *Writer) readMembers(ctx context.Context, s *stored, relType string, idOf map[int64]int64) error {
	l := make(layer, len(w.graph.Keys))
	s.copies = append(s.copies, storedCopy{layer: l, wanted: relType == w.opt.Names.MembershipType, relationships: true})
	expected := int64(len(idOf))
	for _, p := range s.live {
		expected += max(p.size, 0)
	}
	err := w.db.Pages(ctx, nil, cypher.StoredMembers(relType), slices.Sorted(maps.Keys(idOf)), expected, func(page adapter.Lists) error {
		for i, community := range page[0] {
			node := page[1][i].(int64)
			if u, inside := w.graph.Node(node); inside {
				l[u] = append(l[u], member{idOf[community.(int64)], number[float64](page[2][i])})
			} else {
				s.outsider[node]++
			}
		}
		return nil
	})
	for _, row := range l {
		slices.SortFunc(row, strongestFirst)
	}
	return err
}

func (w *Writer) readOverlaps(ctx context.Context, s *stored, relType string, idOf map[int64]int64) error {
	return w.db.Pages(ctx, nil, cypher.StoredOverlaps(relType), slices.Sorted(maps.Keys(idOf)), int64(len(idOf)), func(page adapter.Lists) error {
		for i, from := range page[0] {
			pair, shared := [2]int64{from.(int64), page[1][i].(int64)}, number[int64](page[2][i])
			if _, ours := idOf[pair[1]]; !ours {
				continue
			}
			if _, twice := s.overlaps[pair]; twice || relType != w.opt.Names.OverlapType {
				shared = -1
			}
			s.overlaps[pair] = shared
		}
		return nil
	})
}

// previous returns the best reading of the last result: each node's first copy
// that has anything, less the ids that the job never gave out.
func (s *stored) previous(nodes int) layer {
	if s.intact != nil {
		return s.intact
	}
	l := make(layer, nodes)
	invalid := func(m member) bool { return m.id < 0 || m.id >= s.nextID }
	for _, c := range s.copies {
		for u, row := range c.layer {
			if len(l[u]) > 0 {
				continue
			}
			if l[u] = row; slices.ContainsFunc(row, invalid) {
				l[u] = slices.DeleteFunc(slices.Clone(row), invalid)
			}
		}
	}
	return l
}
