package writeback

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/internal/progress"
)

// Stored is a job's result as the database has it now, for a reader that takes no lease.
type Stored struct {
	Record
	// View says how to query it. What an earlier release did not record is empty.
	View cypher.View
	// Unfinished says that a write is under way or was cut short, so this may mix two results.
	Unfinished bool

	members map[int64][]member // by node id
}

// Read returns what a job has stored. It passes over whatever is no membership.
func Read(ctx context.Context, db *adapter.DB, job string) (*Stored, error) {
	jobs, err := Jobs(ctx, db)
	if err != nil {
		return nil, err
	}
	r, exists := find(jobs, job)
	if !exists {
		return nil, noSuchJob(job, jobs)
	}
	if err := r.Readable(); err != nil {
		return nil, err
	}
	s := &Stored{Record: r, Unfinished: r.State == stateWriting, members: map[int64][]member{},
		View: cypher.View{Job: job, Labels: r.sourceLabels, Types: r.sourceTypes, Key: r.sourceKey}}
	defer progress.Start(ctx, "reading the stored result", 0).End()
	last := func(names []string) string { return names[len(names)-1] } // during a rename, the new one
	switch o := r.owned; {
	case min(len(o.CommunityLabels), len(o.MembershipTypes), len(o.OverlapTypes)) > 0:
		s.View.Names = cypher.Names{CommunityLabel: last(o.CommunityLabels), MembershipType: last(o.MembershipTypes), OverlapType: last(o.OverlapTypes)}
		err = s.readRelationships(ctx, db)
	case len(o.Prefixes) > 0:
		s.View.Names.Prefix = last(o.Prefixes)
		err = s.readProperties(ctx, db)
	default:
		err = fmt.Errorf("job %q has stored nothing yet; run `venn write` first", job)
	}
	return s, err
}

func (s *Stored) add(node int64, m member) {
	if m.id >= 0 && m.coefficient > 0 {
		s.members[node] = append(s.members[node], m)
	}
}

func (s *Stored) readProperties(ctx context.Context, db *adapter.DB) error {
	prefix := s.View.Names.Prefix
	ids, err := db.IDs(ctx, cypher.MarkedNodes(prefix, nil))
	if err != nil {
		return err
	}
	return db.Pages(ctx, nil, cypher.StoredProperties(prefix), ids, int64(len(ids)), func(page adapter.Lists) error {
		for i, node := range page[0] {
			for _, m := range parseProperties(page[1][i], page[2][i], page[3][i]) {
				s.add(node.(int64), m)
			}
		}
		return nil
	})
}

func (s *Stored) readRelationships(ctx context.Context, db *adapter.DB) error {
	nodes, err := db.IDs(ctx, cypher.CommunityNodes(s.Name, s.owned.CommunityLabels))
	if err != nil {
		return err
	}
	idOf, expected := make(map[int64]int64, len(nodes)), int64(len(nodes))
	err = db.Pages(ctx, nil, cypher.StoredCommunities(), nodes, int64(len(nodes)), func(page adapter.Lists) error {
		for i, node := range page[0] {
			idOf[node.(int64)] = number[int64](page[1][i])
			expected += max(number[int64](page[2][i]), 0)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return db.Pages(ctx, nil, cypher.StoredMembers(s.View.Names.MembershipType), nodes, expected, func(page adapter.Lists) error {
		for i, community := range page[0] {
			if id, known := idOf[community.(int64)]; known {
				s.add(page[1][i].(int64), member{id, number[float64](page[2][i])})
			}
		}
		return nil
	})
}

// Members returns the ids of the nodes that have a membership, ascending.
func (s *Stored) Members() []int64 { return slices.Sorted(maps.Keys(s.members)) }

// Cover returns the memberships of the nodes of g. Its labels are the communities' ids.
func (s *Stored) Cover(g *adapter.Projection) *cover.Cover {
	l := make(layer, len(g.Keys))
	for u, id := range g.IDs {
		l[u] = s.members[id]
	}
	return l.cover()
}
