package edgefile_test

import (
	"bytes"
	"encoding/binary"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/parquet-go/parquet-go"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/internal/testkit/exportgen"
)

// The script in this folder wrote its files.
const parquetFiles = "testdata/parquet/"

func TestParquetAsOtherLibrariesWriteIt(t *testing.T) {
	for _, file := range []string{"graphrag.parquet", "polars.parquet", "duckdb.parquet"} {
		var warnings []string
		opt := weighted
		opt.Warn = func(warning string) { warnings = append(warnings, warning) }
		const want = "Ada-Ben=1.5; Ada-Zoë=4; Ben-Zoë=2; Dee"
		if got := readGraph(t, contentOf(t, parquetFiles+file), opt); got != want {
			t.Errorf("%s: %s, want %s", file, got, want)
		}
		expectWarning(t, warnings, "row 4: ")
	}
}

func TestParquetTypesGiveTheNamesOfACSV(t *testing.T) {
	for _, c := range []struct{ file, column, want string }{
		{"types", "unsigned", "18446744073709551615"},
		{"types", "unsigned32", "4294967295"},
		{"types", "small", "-7"},
		{"types", "double", "2"},
		{"types", "float", "0.1"},
		{"types", "half", "-1.5"},
		{"types", "whole", "1" + strings.Repeat("0", 30)},
		{"types", "fraction", "-100.5"},
		{"types", "date", "2020-02-29"},
		{"types", "time", "2020-02-29T01:02:03Z"},
		{"types", "bytes", "00ff"},
		{"types", "flag", "true"},
		{"types", "word", "null"},
		{"types", "edge.to", "inside"},
		{"spark", "time", "2020-02-29T01:02:03Z"},
		{"duckdb", "batch", "123e4567-e89b-12d3-a456-426614174000"},
	} {
		got := readArcs(t, contentOf(t, parquetFiles+c.file+".parquet"), columnsAt("1", c.column))
		if !strings.HasSuffix(got, ">"+c.want+"=1") {
			t.Errorf("%s in %s: %s, want %s", c.column, c.file, got, c.want)
		}
	}
}

func parquetOf(t testing.TB, edges ...exportgen.Edge) string {
	var file bytes.Buffer
	if err := parquet.Write(&file, edges, parquet.Compression(&parquet.Zstd)); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestParquetRefusals(t *testing.T) {
	file := contentOf(t, parquetFiles+"graphrag.parquet")
	edge := func(source string, weight int64) string {
		return parquetOf(t, exportgen.Edge{Source: source, Target: "b", Weight: weight})
	}

	withFooter := func(footer string) string {
		return "PAR1" + string(binary.LittleEndian.AppendUint32([]byte(footer), uint32(len(footer)))) + "PAR1"
	}
	// In Thrift: the version, a list of 100 groups with one child each, no rows and no row groups.
	nestedSchema := "\x15\x02\x19\xfc\x64" + strings.Repeat("\x48\x01a\x15\x02\x00", 100) + "\x16\x00\x19\x0c\x00"

	for _, c := range []readCase{
		{content: file[:len(file)/2], want: "cut short"},
		{content: gzipped(t, file), want: "packed"},
		{content: file[:len(file)-8] + "\xff\xff\xff\x7fPAR1", want: "footer of over 64 MiB"},
		{content: withFooter("\x15\x02\x19\xfc\xff\xff\xff\xff\x07"), want: "over 4 million items"},
		{content: withFooter("\x15\x02\x19\xfc\xff\xff\x7f"), want: "cut short"},
		{content: withFooter(strings.Repeat("\xfc", 100)), want: "nested over 64 deep"},
		{content: withFooter(nestedSchema), want: "nested over 64 deep"},
		{content: file, opt: columnsAt("sorce", "target"), want: `did you mean "source"`},
		{content: file, opt: edgefile.Options{NoHeader: true}, want: "leave out --no-header"},
		{content: file, opt: edgefile.Options{Rules: weighted.Rules, WeightColumn: "9"}, want: "has no column 9"},
		{content: contentOf(t, parquetFiles+"types.parquet"), want: "--source-column"},
		{content: edge("a", -1), opt: weighted, want: `row 1: the weight "-1" is negative`},
		{content: edge("a\x00", 1), want: "holds a NUL"},
		{content: edge(strings.Repeat("a", 2<<20), 1), want: "longer than the limit of 1 MiB"},
		{content: edge(strings.Repeat("a", 1<<19), 1), opt: smallFiles, want: "too much"},
	} {
		expectRefusal(t, c.content, readGraph(t, c.content, c.opt), c.want)
	}

	got, _ := readCommunities(t, file, keysOf("Ada"), edgefile.CoverOptions{})
	expectRefusal(t, file, got, "is Parquet")
}

func TestAFolderOfParquetFilesIsOneTable(t *testing.T) {
	read := func(files fstest.MapFS) string {
		folder := t.TempDir()
		if err := os.CopyFS(folder, files); err != nil {
			t.Fatal(err)
		}
		g, err := edgefile.Read(t.Context(), folder, weighted)
		if err != nil {
			return errorPrefix + err.Error()
		}
		return sizeOf(g)
	}
	part := func(edges ...exportgen.Edge) *fstest.MapFile {
		return &fstest.MapFile{Data: []byte(parquetOf(t, edges...))}
	}
	table := fstest.MapFS{
		"_SUCCESS":                    {},
		".part-0.parquet.crc":         {},
		"_temporary/part-9.parquet":   part(exportgen.Edge{Source: "x", Target: "y", Weight: 9}),
		"part-0.parquet":              part(),
		"part-1.parquet":              part(exportgen.Edge{Source: "a", Target: "b", Weight: 1}),
		"day=2/part-2.snappy.parquet": part(exportgen.Edge{Source: "b", Target: "c", Weight: 2}),
	}
	if got := read(table); got != "3 nodes, 2 edges, weight 3" {
		t.Error(got)
	}

	expectRefusal(t, "", read(nil), "holds no Parquet file")
	for name, want := range map[string]string{
		"relationships.parquet": "has other columns than",
		"notes.txt":             "not named like a Parquet file",
		"_delta_log/0.json":     "Delta",
	} {
		files := maps.Clone(table)
		files[name] = &fstest.MapFile{Data: []byte(contentOf(t, parquetFiles+"graphrag.parquet"))}
		expectRefusal(t, name, read(files), want)
	}
}

// FuzzParquet checks that no damage panics or takes much memory, and that whatever is read has valid keys.
func FuzzParquet(f *testing.F) {
	paths, _ := filepath.Glob(parquetFiles + "*.parquet")
	for _, path := range paths {
		f.Add(contentOf(f, path))
	}

	f.Fuzz(func(t *testing.T, content string) {
		opt := smallFiles
		opt.Rules.Weighted = true
		if g, err := edgefile.Read(t.Context(), save(t, content), opt); err == nil {
			checkKeys(t, g)
		}
	})
}
