package algo

import "math"

const logBits = 8

// logTable has the logarithm and the inverse of 256 even steps from 1 to 2.
var logTable = func() (t [1 << logBits]struct{ ln, inverse float64 }) {
	for i := range t {
		x := 1 + float64(i)/(1<<logBits)
		t[i].ln, t[i].inverse = math.Log(x), 1/x
	}
	return t
}()

// Log is math.Log, to within 1e-12 and several times as fast, for a positive, finite
// and normal x. It takes the step of a table below x, and a series for the rest.
func Log(x float64) float64 {
	bits := math.Float64bits(x)
	step := &logTable[uint8(bits>>(52-logBits))]
	r := math.Float64frombits(bits&(1<<52-1)|1023<<52)*step.inverse - 1
	return float64(int(bits>>52)-1023)*math.Ln2 + step.ln + r*(1+r*(-0.5+r*(1.0/3-r*0.25)))
}
