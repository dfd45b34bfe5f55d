package parallel

import "runtime"

// maxWorkersPerCore caps the workers, since more goroutines would only hold scratch memory.
const maxWorkersPerCore = 4

// Workers returns how many goroutines to use if so many were requested. 0 asks for one for each core.
func Workers(requested int) int {
	cores := runtime.GOMAXPROCS(0)
	if requested <= 0 {
		return cores
	}
	return min(requested, maxWorkersPerCore*cores)
}
