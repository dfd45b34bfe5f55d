package textfile_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/venngraph/venn/internal/textfile"
)

// save writes a temporary file and returns its path.
func save(t *testing.T, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// decode reads content as a data file in the given encoding. It returns the lines, each followed by a bar.
func decode(t *testing.T, content, encoding string) (lines, warnings string, err error) {
	t.Helper()
	const maxLine = 100
	f, err := textfile.Open(t.Context(), save(t, content), maxLine)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()

	if err := f.SetEncoding(encoding); err != nil {
		return "", "", err
	}
	for text, number := f.Next(); number > 0; text, number = f.Next() {
		lines += text + "|"
	}
	return lines, strings.Join(f.Warnings(), ""), f.Err()
}

func TestCodePagesAreDecoded(t *testing.T) {
	for _, c := range []struct{ content, encoding, want, warning string }{
		{
			content: "a\nZo\xeb,Jo\xe3o O\x92Neil \x805\n",
			want:    "a|Zoë,João O’Neil €5|",
			warning: `line 2: this is not UTF-8, and was read as Windows-1252; that gives "Zoë`,
		},
		{content: "Zo\xeb\n", encoding: "latin1", want: "Zoë|"},
		{content: "Zo\x89\n", encoding: "cp850", want: "Zoë|"},
		{content: "\xc0\xed\xed\xe0\n", encoding: "cp1251", want: "Анна|"},
		{content: "\xd0\xb8\n\xc0\xed\n", encoding: "windows-1251", want: "Рё|Ан|"}, // the first line is UTF-8 too
		{content: "\x93\x8c\x8b\x9e\n", encoding: "cp932", want: "東京|"},
		{content: "Анна\n", encoding: "windows-1251", want: "Анна|"},
	} {
		got, warning, err := decode(t, c.content, c.encoding)
		if err != nil || got != c.want {
			t.Errorf("%q as %q gives %q and %v, want %q", c.content, c.encoding, got, err, c.want)
		}
		if !strings.Contains(warning, c.warning) || (c.warning == "" && warning != "") {
			t.Errorf("%q as %q warns %q, want %q", c.content, c.encoding, warning, c.warning)
		}
	}
}

func TestUndecodableTextIsRefused(t *testing.T) {
	for _, c := range []struct{ content, encoding, want string }{
		{
			content: "\xc0\xed\xed\xe0\n",
			want: "line 1: this is not UTF-8, nor Western European text in Windows-1252; " +
				"name the code page with --encoding",
		},
		{content: "Wa\xb3\xeasa\n", want: "nor Western European"},
		{content: "\x93\x8c\x8b\x9e\n", want: "nor Western European"},
		{content: "Zoë\nZo\xeb\n", want: "line 2: this is not UTF-8, though the file began as that"},
		{content: "Zo\xeb\nZoë\n", want: "line 2: this is UTF-8, and line 1 is not"},
		{content: "\ufeffa\nZo\xeb\n", want: "line 2: this is not UTF-8, though"},
		{content: "a\n\x93\n", encoding: "shift_jis", want: "line 2: this is neither UTF-8 nor Shift JIS"},
		{content: "a\n", encoding: "iso-2022-jp", want: "no code page that Venn knows"},
		{content: "\xff\xfe\x00\x00a\x00\x00\x00", want: "UTF-32"},
	} {
		_, _, err := decode(t, c.content, c.encoding)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q as %q gives %v, want %q", c.content, c.encoding, err, c.want)
		}
	}
}

func TestASecretIsNeverQuoted(t *testing.T) {
	for content, want := range map[string]string{"hunter\xe4\r\n": "hunterä\n", "hunter\x81": ""} {
		text, warnings, err := textfile.Read(save(t, content), textfile.Settings)
		if text != want {
			t.Errorf("%q is read as %q, want %q", content, text, want)
		}

		messages := fmt.Sprint(warnings, err)
		if strings.Contains(messages, "hunter") || !strings.Contains(messages, "save the file as UTF-8") {
			t.Errorf("%q gives the messages %s", content, messages)
		}
	}
}

func TestLimits(t *testing.T) {
	// The bomb unpacks to 32 MiB, in lines of 256 bytes.
	var bomb bytes.Buffer
	w := gzip.NewWriter(&bomb)
	_, err := w.Write(bytes.Repeat([]byte(strings.Repeat(" ", 255)+"\n"), 1<<17))
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	path := save(t, bomb.String())

	for limit, want := range map[int]string{
		textfile.Script:   "over 200 times its size",
		textfile.Settings: "line 16385: the file is larger than the limit of 4.0 MiB",
	} {
		_, _, err := textfile.Read(path, limit)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("with a limit of %d the error is %v, want %q", limit, err, want)
		}
	}
}

func TestAFileOverItsLimitIsRefusedBeforeItIsRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte("1234\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := textfile.Open(t.Context(), path, 100)
	if err != nil {
		t.Fatal(err)
	}
	defer f.Close()

	if err := f.LimitSize(5); err != nil {
		t.Error(err)
	}
	if err := f.LimitSize(4); err == nil || !strings.Contains(err.Error(), "larger than the limit of 4 B") {
		t.Errorf("the error is %v", err)
	}
}
