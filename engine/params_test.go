package engine_test

import (
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/internal/usage"
)

func TestPresetAndItsOverrides(t *testing.T) {
	a, _ := engine.Lookup("local-expansion")
	p, err := a.Parse(map[string]string{"Rounds": "5.0", "preset": " Paper", "maxGrowth": "2"})
	text, _ := json.Marshal(p)
	if want := `{"alphaMax":"off","alphaMin":"off","attach":"off","budget":64,"maxGrowth":2,"order":"id","preset":"paper","rounds":5}`; err != nil || string(text) != want {
		t.Errorf("%s, %v", text, err)
	}
	var back engine.Params
	if err := json.Unmarshal(text, &back); err != nil || back.String() != p.String() {
		t.Errorf("read back as %s, %v", back, err)
	}
	for want, given := range map[string]map[string]string{
		"a whole number from 1 to 1000": {"rounds": "2.5"},
		"want share or id":              {"order": "random"},
		"0.01 to 1 or off":              {"attach": "2"},
		"above alphaMax":                {"alphaMin": "2"},
	} {
		if _, err := a.Parse(given); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: %v, want %s", given, err, want)
		}
	}
}

// What a summary or the catalogue prints can be given back.
func TestDefaultsAreAllowedValues(t *testing.T) {
	for _, a := range engine.All() {
		for _, p := range a.Params {
			for _, value := range []engine.Value{p.Default, p.Paper} {
				if got, err := a.Parse(map[string]string{p.Name: string(value)}); value != "" && (err != nil || got.Get(p.Name) != value) {
					t.Errorf("%s %s=%s: %v", a.Name, p.Name, value, err)
				}
			}
		}
	}
}

func TestParameterMistakes(t *testing.T) {
	a, _ := engine.Lookup("MIXTURE")
	for want, given := range map[string]map[string]string{
		`did you mean "overlapCost"?`:             {"overlap_cost": "1"},
		`choose from "overlapCost", "resolution"`: {"theta": "1"},
		`"9", want a number from 0.1 to 4`:        {"overlapcost": "9"},
		`"NaN", want a number`:                    {"resolution": "NaN"},
		`"high", want a number`:                   {"resolution": "high"},
		"given twice":                             {"resolution": "1", "Resolution": "2"},
	} {
		if _, err := a.Parse(given); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: %v, want %s", given, err, want)
		}
	}
	if _, err := engine.Lookup("mixtrue"); !usage.Is(err) || !strings.Contains(err.Error(), `did you mean "mixture"?`) {
		t.Error(err)
	}
}

func ExampleAlgorithm_Parse() {
	a, _ := engine.Lookup(engine.Default)
	fmt.Println(a.Parse(map[string]string{"RESOLUTION": "2"}))
	// Output: overlapCost=0.85 resolution=2 <nil>
}
