package textfile_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/venngraph/venn/internal/textfile"
)

func save(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestCodePages(t *testing.T) {
	for _, c := range []struct{ content, encoding, want, warning string }{
		{"a\nZo\xeb,Jo\xe3o O\x92Neil \x805\n", "", "a|Zoë,João O’Neil €5|", `line 2: this is not UTF-8, and was read as Windows-1252; that gives "Zoë`},
		{"Zo\xeb\n", "latin1", "Zoë|", ""},
		{"Zo\x89\n", "cp850", "Zoë|", ""},
		{"\xc0\xed\xed\xe0\n", "cp1251", "Анна|", ""},
		{"\xd0\xb8\n\xc0\xed\n", "windows-1251", "Рё|Ан|", ""}, // the first line is UTF-8 too
		{"\x93\x8c\x8b\x9e\n", "cp932", "東京|", ""},
		{"Анна\n", "windows-1251", "Анна|", ""},
		{"\xc0\xed\xed\xe0\n", "", "line 1: this is not UTF-8, nor Western European text in Windows-1252; name the code page with --encoding", ""},
		{"Wa\xb3\xeasa\n", "", "nor Western European", ""},
		{"\x93\x8c\x8b\x9e\n", "", "nor Western European", ""},
		{"Zoë\nZo\xeb\n", "", "line 2: this is not UTF-8, though the file began as that", ""},
		{"Zo\xeb\nZoë\n", "", "line 2: this is UTF-8, and line 1 is not", "line 1"},
		{"\ufeffa\nZo\xeb\n", "", "line 2: this is not UTF-8, though", ""},
		{"a\n\x93\n", "shift_jis", "line 2: this is neither UTF-8 nor Shift JIS", ""},
		{"a\n", "iso-2022-jp", "no code page that Venn knows", ""},
		{"\xff\xfe\x00\x00a\x00\x00\x00", "", "UTF-32", ""},
	} {
		f, err := textfile.Open(save(t, []byte(c.content)), 100)
		if err != nil {
			t.Fatal(err)
		}
		got := ""
		if err = f.Expect(c.encoding); err == nil {
			for text, line := f.Next(); line > 0; text, line = f.Next() {
				got += text + "|"
			}
			err = f.Err()
		}
		if f.Close(); err != nil && strings.Contains(err.Error(), c.want) {
			continue
		}
		if warnings := strings.Join(f.Warnings(), ""); got != c.want || !strings.Contains(warnings, c.warning) || (warnings == "") != (c.warning == "") {
			t.Errorf("%q as %q: %q, %v, %q; want %q", c.content, c.encoding, got, err, warnings, c.want)
		}
	}
}

func TestASecretIsNeverQuoted(t *testing.T) {
	for content, want := range map[string]string{"hunter\xe4\r\n": "hunterä\n", "hunter\x81": ""} {
		text, warnings, err := textfile.Read(save(t, []byte(content)), textfile.Settings)
		if said := fmt.Sprint(warnings, err); text != want || strings.Contains(said, "hunter") || !strings.Contains(said, "save the file as UTF-8") {
			t.Errorf("%q: %q, %s", content, text, said)
		}
	}
}

func TestLimits(t *testing.T) {
	var bomb bytes.Buffer
	w := gzip.NewWriter(&bomb)
	_, _ = w.Write(bytes.Repeat([]byte(strings.Repeat(" ", 255)+"\n"), 1<<17))
	_ = w.Close()
	if _, _, err := textfile.Read(save(t, bomb.Bytes()), textfile.Script); err == nil || !strings.Contains(err.Error(), "over 200 times its size") {
		t.Error(err)
	}
	if _, _, err := textfile.Read(save(t, bomb.Bytes()), textfile.Settings); err == nil || !strings.Contains(err.Error(), "line 16385: the file is larger than the limit of 4.0 MiB") {
		t.Error(err)
	}
}
