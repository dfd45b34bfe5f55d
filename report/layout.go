package report

import "math"

type point struct{ x, y float64 }

// arrange places discs around the origin so that none overlap, and linked ones lie near
// each other with about gap between them. It uses no randomness, and takes quadratic time.
//
// The discs start on a spiral, the first in the middle. In each round a link pulls its ends
// together, the middle pulls on all, and discs that are too close push each other away.
func arrange(radii []float64, links [][2]int, gap float64) []point {
	const (
		rounds, settling = 90, 30 // the last rounds only push
		goldenAngle      = 2.399963229728653
		width            = 1.5 // of the whole, against its height
	)
	at, degree, area := make([]point, len(radii)), make([]float64, len(radii)), 0.0
	for i, r := range radii {
		area += (r + gap/2) * (r + gap/2)
		sin, cos := math.Sincos(float64(i) * goldenAngle)
		at[i] = point{2 * width * math.Sqrt(area) * cos, 2 * math.Sqrt(area) * sin}
	}
	for _, l := range links {
		degree[l[0]]++
		degree[l[1]]++
	}
	// move changes the distance of two discs by a share of what it differs from want.
	move := func(i, j int, want, share float64) {
		dx, dy := at[j].x-at[i].x+1e-6, at[j].y-at[i].y
		step := share * (1 - want/math.Sqrt(dx*dx+dy*dy)) / 2
		at[i], at[j] = point{at[i].x + dx*step, at[i].y + dy*step}, point{at[j].x - dx*step, at[j].y - dy*step}
	}
	for round := range rounds + settling {
		heat := max(1-float64(round)/rounds, 0)
		for _, l := range links {
			move(l[0], l[1], radii[l[0]]+radii[l[1]]+gap, 0.5*heat/math.Sqrt(degree[l[0]]*degree[l[1]]))
		}
		for i := range at {
			at[i] = point{at[i].x * (1 - 0.05*heat/width/width), at[i].y * (1 - 0.05*heat)}
			for j := range i {
				dx, dy, want := at[j].x-at[i].x, at[j].y-at[i].y, radii[i]+radii[j]+gap
				if dx*dx+dy*dy < want*want {
					move(i, j, want, 1)
				}
			}
		}
	}
	spread := 1.0
	for i := range at {
		for j := range i {
			spread = max(spread, (radii[i]+radii[j]+2)/math.Hypot(at[j].x-at[i].x, at[j].y-at[i].y))
		}
	}
	for i := range at {
		at[i] = point{at[i].x * spread, at[i].y * spread}
	}
	return at
}
