package engine

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/internal/suggest"
	"github.com/venngraph/venn/internal/usage"
)

// Param describes one parameter of an algorithm.
type Param struct {
	Name    string  `json:"name"` // camelCase
	Help    string  `json:"help"`
	Default float64 `json:"default"`
	Min     float64 `json:"min"`
	Max     float64 `json:"max"`
}

// Range says in words which values are allowed.
func (p Param) Range() string { return fmt.Sprintf("%g to %g", p.Min, p.Max) }

// Params holds a valid value for every parameter of one algorithm.
type Params struct{ numbers map[string]float64 }

// Parse checks values that the user gave as text, under names in any letter
// case, and fills in the defaults.
func (a Algorithm) Parse(given map[string]string) (Params, error) {
	params := Params{numbers: map[string]float64{}}
	var names []string
	for _, p := range a.Params {
		params.numbers[p.Name] = p.Default
		names = append(names, p.Name)
	}
	spelled := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(n, name) })
		if i < 0 {
			return Params{}, usage.Errorf("%s has no parameter %q: %s", a.Name, name, suggest.Hint(name, names))
		}
		p := a.Params[i]
		if other, twice := spelled[p.Name]; twice {
			return Params{}, usage.Errorf("parameter %s is given twice, as %q and %q: keep one", p.Name, other, name)
		}
		spelled[p.Name] = name
		value, err := strconv.ParseFloat(strings.TrimSpace(given[name]), 64)
		if err != nil || !(value >= p.Min && value <= p.Max) {
			return Params{}, usage.Errorf("parameter %s is %q, want a number from %s", p.Name, given[name], p.Range())
		}
		params.numbers[p.Name] = value
	}
	return params, nil
}

// String returns name=value pairs in order of name.
func (p Params) String() string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(p.numbers)) {
		pairs = append(pairs, fmt.Sprintf("%s=%g", name, p.numbers[name]))
	}
	return strings.Join(pairs, " ")
}

// MarshalJSON returns an object of the values.
func (p Params) MarshalJSON() ([]byte, error) { return json.Marshal(p.numbers) }

// UnmarshalJSON reads what MarshalJSON wrote, without checking it.
func (p *Params) UnmarshalJSON(data []byte) error { return json.Unmarshal(data, &p.numbers) }
