package config_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/usage"
)

var shop = map[string]string{"venn.yaml": `
jobs:
  - source:
      labels: Customer
      via: [Product, Order]
      keys: {Customer: email, Product: sku}
      caption: name
      captions: {Product: title}
      excludeTypes: VIEWED
      typeWeights: {RETURNED: 0.5, PLACED: 2}
      maxDegree: 1000
      topK: 5
`}

func TestFlagsOverrideTheFileLabelByLabel(t *testing.T) {
	run, err := load(t, shop, nil, strings.Fields(`--config venn.yaml --key Product=ean --key first --key id
		--caption nick --caption alias --caption Order=a=b --type-weight PLACED=3 --type-weight A=B=1e1
		--similarity cosine`)...)
	if err != nil {
		t.Fatal(err)
	}
	want := config.Source{
		Labels:       config.Names{"Customer"},
		Via:          config.Names{"Order", "Product"},
		Key:          "id",
		Keys:         map[string]string{"Customer": "email", "Product": "ean"},
		Caption:      config.Names{"nick", "alias"},
		Captions:     map[string]string{"Product": "title", "Order": "a=b"},
		ExcludeTypes: config.Names{"VIEWED"},
		TypeWeights:  map[string]float64{"RETURNED": 0.5, "PLACED": 3, "A=B": 10},
		MaxDegree:    1000,
		Similarity:   "cosine",
		TopK:         5,
		Aggregation:  "sum",
	}
	if got := run.Job.Source; !reflect.DeepEqual(got, want) {
		t.Errorf(" got %+v\nwant %+v", got, want)
	}
}

func TestKeyCanStillBeReadAsAString(t *testing.T) {
	if key, err := parseFlags(t, []string{"--key", "name", "--key", "id"}).GetString("key"); key != "id" || err != nil {
		t.Errorf("got %q, %v", key, err)
	}
}

func TestAQueryReplacesTheFilesSettingsForTypes(t *testing.T) {
	run, err := load(t, shop, nil, "--config", "venn.yaml", "--query", "RETURN 1")
	if s := run.Job.Source; err != nil || s.ExcludeTypes != nil || s.TypeWeights != nil || len(s.Via) != 2 {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestSettingsThatContradictEachOtherAreRefused(t *testing.T) {
	for flags, want := range map[string]string{
		"--label A --via A":                         `--via and --label both name "A"`,
		"--via A --exclude-label A":                 `--exclude-label and --via both name "A"`,
		"--type T --exclude-type T":                 `--exclude-type and --type both name "T"`,
		"--type T --type-weight U=2":                "not among the types to read",
		"--type-weight T":                           "want TYPE=FACTOR",
		"--type-weight T=1,5":                       "want TYPE=FACTOR",
		"--type-weight T=-1":                        "0 or more",
		"--type-weight T=NaN":                       "0 or more",
		"--type-weight T=1 --type-weight T=2":       "twice",
		"--file f --type-weight T=2":                "edges have no types",
		"--file f --exclude-label A":                "nodes have no labels",
		"--file f --via source --via target":        "keep one",
		"--key A=x --key A=y":                       `both "x" and "y"`,
		"--label A --key=":                          "--key is empty",
		`--label A --caption A=a\b`:                 "backslash",
		"--label A --max-degree -1":                 "want 1 or more",
		"--label A --top-k 3":                       "say with --via",
		"--label A --bipartite":                     "needs --file",
		"--via A --directed":                        "has no direction",
		"--via A --similarity dice":                 "want count, jaccard, cosine or none",
		"--via A --similarity none --top-k 3":       "needs a measure",
		"--config map.yaml":                         "give each label its property under jobs[0].source.keys",
		"--config words.yaml --label A --workers 1": "lines of name: number",
	} {
		files := map[string]string{
			"map.yaml":   "jobs: [{source: {labels: A, key: {A: id}}}]",
			"words.yaml": "jobs: [{source: {typeWeights: {T: heavy}}}]",
		}
		run, err := load(t, files, nil, strings.Fields(flags)...)
		if err == nil {
			err = run.Job.CheckSource(false)
		}
		if !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want a usage error with %q", flags, err, want)
		}
	}
}
