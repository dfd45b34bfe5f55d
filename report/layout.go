package report

import "math"

type point struct{ x, y float64 }

func (p point) distance(q point) float64 {
	return math.Sqrt((p.x-q.x)*(p.x-q.x) + (p.y-q.y)*(p.y-q.y))
}

// layout is a set of discs on their way to their places.
type layout struct {
	at     []point
	radii  []float64
	linked [][]int
	gap    float64
}

// arrange places discs around the origin so that none overlap, and linked ones lie near
// each other with about gap between them. It uses no randomness, and takes quadratic time.
//
// The discs start on a spiral, the first in the middle. In each round a link pulls its ends
// together, the middle pulls on all, and discs that are too close push each other away.
// Since they cannot pass each other, now and then two trade places.
func arrange(radii []float64, links [][2]int, gap float64) []point {
	const (
		rounds      = 60
		goldenAngle = 2.399963229728653
		width       = 1.5 // of the whole, against its height
	)
	l, area := layout{make([]point, len(radii)), radii, make([][]int, len(radii)), gap}, 0.0
	for i, r := range radii {
		area += (r + gap/2) * (r + gap/2)
		sin, cos := math.Sincos(float64(i) * goldenAngle)
		l.at[i] = point{width * math.Sqrt(area) * cos, math.Sqrt(area) * sin}
	}
	for _, link := range links {
		i, j := link[0], link[1]
		l.linked[i], l.linked[j] = append(l.linked[i], j), append(l.linked[j], i)
	}
	crowding := min(5/math.Sqrt(float64(len(radii))), 1) // many discs jam under the forces that suit a few
	for round := range rounds {
		if round%10 == 0 {
			l.trade()
		}
		heat := crowding * (1 - float64(round)/rounds)
		for _, link := range links {
			i, j := link[0], link[1]
			l.move(i, j, 0.3*heat/math.Sqrt(float64(len(l.linked[i])*len(l.linked[j]))))
		}
		l.scale(1-0.02*heat/width/width, 1-0.02*heat)
		l.push()
	}
	for l.push() {
		l.scale(1.004, 1.004)
	}
	return l.at
}

func (l layout) scale(x, y float64) {
	for i, p := range l.at {
		l.at[i] = point{p.x * x, p.y * y}
	}
}

// move brings two discs a share of the way to where the gap is between them.
func (l layout) move(i, j int, share float64) {
	p, q := l.at[i], point{l.at[j].x + 1e-6, l.at[j].y}
	step := share * (1 - (l.radii[i]+l.radii[j]+l.gap)/p.distance(q)) / 2
	dx, dy := (q.x-p.x)*step, (q.y-p.y)*step
	l.at[i], l.at[j] = point{p.x + dx, p.y + dy}, point{q.x - dx, q.y - dy}
}

// push parts the discs that are too close, and reports whether any was short by a quarter of the gap.
func (l layout) push() (cramped bool) {
	for i := range l.at {
		for j := range i {
			dx, dy, want := l.at[j].x-l.at[i].x, l.at[j].y-l.at[i].y, l.radii[i]+l.radii[j]+l.gap
			if dx*dx+dy*dy < want*want {
				cramped = cramped || l.at[i].distance(l.at[j]) < want-l.gap/4
				l.move(i, j, 1)
			}
		}
	}
	return cramped
}

// trade swaps each pair of discs whose links are shorter that way.
func (l layout) trade() {
	length := func(i int) (sum float64) {
		for _, j := range l.linked[i] {
			sum += l.at[i].distance(l.at[j])
		}
		return sum
	}
	for i := range l.at {
		for j := range i {
			before := length(i) + length(j)
			if l.at[i], l.at[j] = l.at[j], l.at[i]; length(i)+length(j) >= before {
				l.at[i], l.at[j] = l.at[j], l.at[i]
			}
		}
	}
}
