package report

import (
	"math"
	"slices"
)

const (
	layoutRounds  = 60
	roundsPerSwap = 10

	// goldenAngle, in radians, spreads the points of a spiral evenly.
	goldenAngle = 2.399963229728653
	// aspectRatio is the width of a drawing over its height.
	aspectRatio = 1.5

	// In the first round, a link closes this share of its slack, and each disc goes this share
	// of its way to the middle. Both forces fall to nothing over the rounds.
	linkPull    = 0.3
	centralPull = 0.02
	// With more than the square of this many discs, the forces are weakened, or the discs would jam.
	crowdingScale = 5

	// expansion is the factor by which a drawing grows, again and again, until it is not cramped.
	expansion = 1.004
	// nudge gives two discs with the same centre a direction in which to part.
	nudge = 1e-6
)

type point struct{ x, y float64 }

func (p point) distance(q point) float64 {
	return math.Sqrt((p.x-q.x)*(p.x-q.x) + (p.y-q.y)*(p.y-q.y))
}

// layout is the state of a force-directed layout of discs. Its slices are indexed by disc.
type layout struct {
	centres    []point
	radii      []float64
	neighbours [][]int // the discs that each is linked to
	linked     []int   // the discs that have a link
	gap        float64 // the distance wanted between two rims
}

// arrange places discs around the origin so that none overlap, and linked ones lie near
// each other with about gap between them. It uses no randomness, and takes quadratic time.
//
// The discs start on a spiral, the first in the middle and those without a link outside. In each
// round a link pulls its ends together, the middle pulls on all, and discs that are too close push
// each other away. Since they cannot pass each other, every few rounds some linked ones swap places.
func arrange(radii []float64, links [][2]int, gap float64) []point {
	l := layout{radii: radii, neighbours: make([][]int, len(radii)), gap: gap}
	for _, link := range links {
		i, j := link[0], link[1]
		l.neighbours[i] = append(l.neighbours[i], j)
		l.neighbours[j] = append(l.neighbours[j], i)
	}
	l.placeOnSpiral()

	damping := min(crowdingScale/math.Sqrt(float64(len(radii))), 1)
	for round := range layoutRounds {
		if round%roundsPerSwap == 0 {
			l.swapToShortenLinks()
		}
		strength := damping * (1 - float64(round)/layoutRounds)
		l.pullLinks(links, strength)
		l.scale(1-centralPull*strength/aspectRatio/aspectRatio, 1-centralPull*strength)
		l.pushApart()
	}

	for l.pushApart() {
		l.scale(expansion, expansion)
	}
	return l.centres
}

// placeOnSpiral sets the starting positions. Each disc lies just outside the area that those before it need.
func (l *layout) placeOnSpiral() {
	var unlinked []int
	for i, neighbours := range l.neighbours {
		if len(neighbours) > 0 {
			l.linked = append(l.linked, i)
		} else {
			unlinked = append(unlinked, i)
		}
	}

	l.centres = make([]point, len(l.radii))
	area := 0.0 // over pi
	for place, i := range slices.Concat(l.linked, unlinked) {
		area += (l.radii[i] + l.gap/2) * (l.radii[i] + l.gap/2)
		sin, cos := math.Sincos(float64(place) * goldenAngle)
		l.centres[i] = point{x: aspectRatio * math.Sqrt(area) * cos, y: math.Sqrt(area) * sin}
	}
}

// pullLinks draws linked discs together. The links of a hub pull less, since there are many.
func (l *layout) pullLinks(links [][2]int, strength float64) {
	for _, link := range links {
		i, j := link[0], link[1]
		meanDegree := math.Sqrt(float64(len(l.neighbours[i]) * len(l.neighbours[j])))
		l.moveTowardsGap(i, j, linkPull*strength/meanDegree)
	}
}

// scale multiplies every position by a factor along each axis.
func (l *layout) scale(x, y float64) {
	for i, p := range l.centres {
		l.centres[i] = point{x: p.x * x, y: p.y * y}
	}
}

// moveTowardsGap moves two discs equally along the line between them. With a share of 1,
// their rims end up exactly the gap apart.
func (l *layout) moveTowardsGap(i, j int, share float64) {
	p := l.centres[i]
	q := point{x: l.centres[j].x + nudge, y: l.centres[j].y}
	step := share * (1 - l.wantedDistance(i, j)/p.distance(q)) / 2
	dx, dy := (q.x-p.x)*step, (q.y-p.y)*step
	l.centres[i] = point{x: p.x + dx, y: p.y + dy}
	l.centres[j] = point{x: q.x - dx, y: q.y - dy}
}

// wantedDistance is the distance between the centres of two discs whose rims are the gap apart.
func (l *layout) wantedDistance(i, j int) float64 { return l.radii[i] + l.radii[j] + l.gap }

// pushApart parts the discs that are too close. It reports whether any two were too close by
// more than a quarter of the gap.
func (l *layout) pushApart() (cramped bool) {
	for i := range l.centres {
		for j := range i {
			dx, dy := l.centres[j].x-l.centres[i].x, l.centres[j].y-l.centres[i].y
			wanted := l.wantedDistance(i, j)
			if dx*dx+dy*dy < wanted*wanted {
				cramped = cramped || l.centres[i].distance(l.centres[j]) < wanted-l.gap/4
				l.moveTowardsGap(i, j, 1)
			}
		}
	}
	return cramped
}

// swapToShortenLinks swaps each pair of linked discs whose links are shorter that way.
func (l *layout) swapToShortenLinks() {
	for place, i := range l.linked {
		for _, j := range l.linked[:place] {
			before := l.linkLength(i) + l.linkLength(j)
			l.swap(i, j)
			if l.linkLength(i)+l.linkLength(j) >= before {
				l.swap(i, j)
			}
		}
	}
}

func (l *layout) swap(i, j int) { l.centres[i], l.centres[j] = l.centres[j], l.centres[i] }

// linkLength returns the total length of a disc's links.
func (l *layout) linkLength(i int) float64 {
	total := 0.0
	for _, j := range l.neighbours[i] {
		total += l.centres[i].distance(l.centres[j])
	}
	return total
}
