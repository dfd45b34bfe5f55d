package propose

import (
	"cmp"
	"slices"
)

// maxPathLength allows for a customer, an order, a line of the order and a product.
const maxPathLength = 3

// maxJoins bounds the search for paths, whose cost is cubic. Smaller joins would not be among the best jobs.
const maxJoins = 200

// fewOnAverage is the most identifiers of one kind that a member has, and the most members that share one, on
// average. It is a choice, which tells a phone number from a film or a city.
const fewOnAverage = 3

// sides holds the two-sided joins while jobs are chosen. A join serves one job at most.
type sides struct {
	all    []join // each leads from the side that would be the members
	unused []join
	nodes  map[string]int64
}

// twoSidedJobs returns the jobs that group one label by the nodes of others.
func twoSidedJobs(joins []join, nodes map[string]int64) []Job {
	s := &sides{nodes: nodes}
	for _, j := range joins {
		if j.from != j.to && j.from != "" && j.to != "" && len(s.all) < maxJoins {
			s.all = append(s.all, fromMembers(j))
		}
	}
	s.unused = slices.Clone(s.all)

	jobs := s.identifierJobs()
	jobs = append(jobs, s.pathJobs()...)
	return append(jobs, s.neighbourJobs()...)
}

// fromMembers turns a join so that it leads from whoever acts. By convention that is the start, unless the
// names say otherwise.
func fromMembers(j join) join {
	pointsAtActor := passiveNames.has(j.relType) || peopleNames.has(j.to)
	if pointsAtActor && !peopleNames.has(j.from) {
		return j.reversed()
	}
	return j
}

// take returns a job that leads along the joins from the start of the first. Other types between the same
// labels would find much the same communities, so they are used up too.
func (s *sides) take(joins []join, topic string, shape Shape) Job {
	job := jobOver(joins, topic, shape)
	job.Labels = []string{joins[0].from}
	for _, j := range joins {
		if j.to != joins[0].from {
			job.Via = appendNew(job.Via, j.to)
		}
		s.unused = filter(s.unused, func(other join) bool { return !sameLabels(j, other) })
	}
	return job
}

func sameLabels(a, b join) bool {
	return a.from == b.from && a.to == b.to || a.from == b.to && a.to == b.from
}

// identifierJobs returns a job for each label whose nodes share identifiers, through all of them together.
func (s *sides) identifierJobs() []Job {
	var jobs []Job
	for _, group := range groupBy(filter(s.unused, s.leadsToIdentifier), func(j join) string { return j.from }) {
		member := group[0].from
		hasSeveralKinds := slices.ContainsFunc(group, func(j join) bool { return j.to != group[0].to })
		switch {
		case !slices.ContainsFunc(group, func(j join) bool { return j.perEnd > 1 }): // Nothing is shared.
		case hasSeveralKinds:
			jobs = append(jobs, s.take(group, member+" rings", SharedIdentifiers))
		case peopleNames.has(member) && identifierNames.has(group[0].to):
			jobs = append(jobs, s.take(group, member+" by "+group[0].to, SharedNeighbours))
		}
	}
	return jobs
}

// leadsToIdentifier reports whether the ends of a join are named like identifiers, or behave like them: they
// lead nowhere else, and are about as many as the members.
func (s *sides) leadsToIdentifier(j join) bool {
	leadsElsewhere := slices.ContainsFunc(s.all, func(other join) bool {
		return (other.from == j.to || other.to == j.to) && !sameLabels(j, other)
	})
	isManyToMany := j.startsHaveSeveral() && j.endsAreShared()
	isRare := j.perStart <= fewOnAverage && j.perEnd <= fewOnAverage
	return identifierNames.has(j.to) || isRare && !isManyToMany && !leadsElsewhere
}

// pathJobs returns a job for each label, such as Order, whose nodes belong to one member each, and lead on to
// nodes that members share. Of several owners it prefers people, and then the most numerous.
func (s *sides) pathJobs() []Job {
	ownerships := filter(s.unused, func(j join) bool { return !j.endsAreShared() })
	slices.SortStableFunc(ownerships, func(a, b join) int {
		return cmp.Or(cmp.Compare(peopleFirst(a.from), peopleFirst(b.from)),
			cmp.Compare(s.nodes[b.from], s.nodes[a.from]))
	})

	var jobs []Job
	var passed []string // the labels that the jobs lead through
	for _, first := range ownerships {
		if slices.Contains(passed, first.from) || slices.Contains(passed, first.to) {
			continue
		}
		path := s.extend([]join{first})
		if path == nil {
			continue
		}
		via := path[len(path)-1].to
		if via == first.from {
			via = first.to
		}
		job := s.take(path, first.from+" by "+via, SharedNeighbours)
		passed = append(passed, job.Via...)
		jobs = append(jobs, job)
	}
	return jobs
}

func peopleFirst(label string) int {
	if peopleNames.has(label) {
		return 0
	}
	return 1
}

// extend continues a path along the largest joins until it reaches shared nodes, or comes back to the members
// as a payment does. It returns nil if there is no such path.
func (s *sides) extend(path []join) []join {
	first, last := path[0], path[len(path)-1]
	if len(path) == maxPathLength {
		return nil
	}
	for _, next := range s.unused {
		if next.to == last.to && next.from == first.from && next.isReversed != first.isReversed {
			next = next.reversed()
		}
		isVisited := slices.ContainsFunc(path, func(j join) bool { return j.to == next.to })
		if next.from != last.to || isVisited {
			continue
		}
		longer := append(slices.Clone(path), next)
		if next.endsAreShared() {
			return longer
		}
		if next.to != first.from {
			if whole := s.extend(longer); whole != nil {
				return whole
			}
		}
	}
	return nil
}

// neighbourJobs returns a job for the largest many-to-many type between each two labels. Where each member
// has one neighbour, such as a country, the communities would only repeat what the database says already.
func (s *sides) neighbourJobs() []Job {
	var jobs []Job
	for {
		manyToMany := filter(s.unused, func(j join) bool { return j.startsHaveSeveral() && j.endsAreShared() })
		if len(manyToMany) == 0 {
			return jobs
		}
		largest := manyToMany[0]
		ofType := filter(manyToMany, func(j join) bool {
			return j.relType == largest.relType && j.from == largest.from
		})
		jobs = append(jobs, s.take(ofType, largest.relType, SharedNeighbours))
	}
}
