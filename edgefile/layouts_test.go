package edgefile_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/testkit/exportgen"
)

// layoutCase says how a tool writes a graph. In row, SOURCE, TARGET and WEIGHT stand for an edge and ROW counts from 0.
// In header, NODES and EDGES are the counts.
type layoutCase struct {
	header, row string
	mayDoubt    bool // the evidence can fall short, and then the read must stop
}

var layouts = []layoutCase{
	{row: "SOURCE\tTARGET\tWEIGHT"},
	{header: "source,target,weight", row: "SOURCE,TARGET,WEIGHT"},
	{header: "a.name,b.name", row: "SOURCE,TARGET"},
	{header: "a.name, b.name", row: `"SOURCE", "TARGET"`},
	{header: "a.name,b.name,r.weight", row: `"""SOURCE""","""TARGET""",WEIGHT`},
	{header: "p.name,type(r),m.title", row: "SOURCE,KNOWS,TARGET"},
	{header: "a.age,a.name,r.weight,b.age,b.name", row: "30,SOURCE,WEIGHT,30,TARGET"},
	{header: "r.weight,a.name,b.name", row: "WEIGHT,SOURCE,TARGET"},
	{header: "id(a),id(b)", row: "SOURCE,TARGET"},
	{header: "Who knows whom\nPerson;Friend", row: "SOURCE;TARGET"},
	{header: "to_user,from_user", row: "TARGET,SOURCE"},
	{header: "subject\tpredicate\tobject", row: "SOURCE\tknows\tTARGET"},
	{header: "source,:START_ID,:END_ID,target,weight:int", row: "crm,SOURCE,TARGET,web,WEIGHT"},
	{header: "source,from,to", row: "crm,SOURCE,TARGET"},
	{header: "~id,~from,~to,~label", row: "eROW,SOURCE,TARGET,knows"},
	{header: "person1,person2,start,end", row: "SOURCE,TARGET,2020-01-02,2021-03-04"},
	{header: "start,end,person1,person2", row: "2001,2010,SOURCE,TARGET"},
	{header: "date1,date2,person1,person2", row: "2020-01-02,2021-03-04,SOURCE,TARGET"},
	{header: ",0,1", row: "ROW,SOURCE,TARGET"},
	{header: ",source,target,weight", row: "ROW,SOURCE,TARGET,WEIGHT"},
	{header: `"V1" "V2"`, row: `"ROW" "SOURCE" "TARGET"`},
	{header: "| a.name | b.name |\n|---|---|", row: "| SOURCE | TARGET |"},
	{header: "from,to,note", row: "SOURCE,TARGET,\"met,\n\n# at \"\"work\"\"\""},
	{header: "NODES EDGES", row: "SOURCE TARGET"},
	{header: "NODES EDGES", row: "SOURCE TARGET WEIGHT"},
	{row: "SOURCE TARGET {'color': 'red, dark', 'weight': WEIGHT}"},
	{header: "_id,_labels,_start,_end,_type,weight", row: `,,"SOURCE","TARGET","LINK","WEIGHT"`},
	{header: "Teacher,Pupil", row: "SOURCE,TARGET", mayDoubt: true},
	{row: "SOURCE\tpp\tTARGET", mayDoubt: true},
	{row: "eROW,SOURCE,TARGET", mayDoubt: true},
	{row: "ROW,SOURCE,TARGET", mayDoubt: true},
	{row: "KNOWS,SOURCE,TARGET", mayDoubt: true},
}

func (l layoutCase) write(g exportgen.Graph) string {
	var text strings.Builder
	if l.header != "" {
		counts := strings.NewReplacer("NODES", fmt.Sprint(g.NodeCount()), "EDGES", fmt.Sprint(len(g)))
		text.WriteString(counts.Replace(l.header) + "\n")
	}
	for i, e := range g {
		row := l.row + "\n"
		for _, pair := range [][2]string{
			{"ROW", fmt.Sprint(i)}, {"WEIGHT", fmt.Sprint(e.Weight)}, {"SOURCE", e.Source}, {"TARGET", e.Target},
		} {
			row = strings.Replace(row, pair[0], pair[1], 1)
		}
		text.WriteString(row)
	}
	return text.String()
}

// checkArcs reads content, and compares what readArcs returns with the edges that were written.
func checkArcs(t *testing.T, content string, g exportgen.Graph, hasWeights, mayDoubt bool) {
	t.Helper()
	var want []string
	for _, e := range g {
		if !hasWeights {
			e.Weight = 1
		}
		want = append(want, fmt.Sprintf("%s>%s=%d", e.Source, e.Target, e.Weight))
	}

	opt := edgefile.Options{Rules: graph.Rules{Weighted: hasWeights}}
	opt.Warn = func(warning string) { t.Errorf("%.100q: %s", content, warning) }
	got := readArcs(t, content, opt)
	if mayDoubt && strings.HasPrefix(got, errorPrefix) && strings.Contains(got, "--source-column") {
		return
	}
	if !slices.Equal(slices.Sorted(slices.Values(strings.Fields(got))), slices.Sorted(slices.Values(want))) {
		t.Errorf("%.200q:\n got %.300s\nwant %.300s", content, got, strings.Join(want, " "))
	}
}

func seedCount() uint64 {
	if testing.Short() {
		return 5
	}
	return 60
}

func TestRandomGraphsReadBackFromEveryLayout(t *testing.T) {
	for seed := range seedCount() {
		random := rand.New(rand.NewPCG(seed, 1))
		g := exportgen.Dense(random)
		for _, l := range layouts {
			checkArcs(t, l.write(g), g, strings.Contains(l.row, "WEIGHT"), l.mayDoubt)
		}

		var file bytes.Buffer
		if err := parquet.Write(&file, g, parquet.MaxRowsPerRowGroup(1+random.Int64N(50))); err != nil {
			t.Fatal(err)
		}
		checkArcs(t, file.String(), g, true, false)
	}
}

func TestTitlesHoldForGraphsOfAnyShape(t *testing.T) {
	for seed := range seedCount() / 5 {
		for _, g := range exportgen.Shapes(rand.New(rand.NewPCG(seed, 5))) {
			for _, l := range layouts {
				// A few rows cannot show that a first row of numbers gives counts, or numbers the rows.
				if l.header != "" && !l.mayDoubt && !strings.HasPrefix(l.header, "NODES") && len(g) > 3 {
					checkArcs(t, l.write(g), g, strings.Contains(l.row, "WEIGHT"), false)
				}
			}
		}
	}
}

func TestPlainListsOfAnyShapeAreReadAsTheyAre(t *testing.T) {
	rows := []string{
		"SOURCE,TARGET", "SOURCE TARGET WEIGHT", "SOURCE\tTARGET\tWEIGHT\t1600000ROW", "SOURCE;TARGET;KNOWS",
	}
	for seed := range seedCount() {
		for _, g := range exportgen.Shapes(rand.New(rand.NewPCG(seed, 2))) {
			row := rows[seed%uint64(len(rows))]
			checkArcs(t, layoutCase{row: row}.write(g), g, strings.Contains(row, "WEIGHT"), false)
		}
	}
}
