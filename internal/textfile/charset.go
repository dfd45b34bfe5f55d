package textfile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// CodePage returns the encoding of a name, or nil for a form of Unicode, which needs
// no naming. Its error continues a sentence about the name.
func CodePage(name string) (encoding.Encoding, error) {
	name = strings.ToLower(strings.TrimSpace(name))
	if name == "" || strings.HasPrefix(name, "utf") {
		return nil, nil
	}
	asian := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5"}
	page, err := htmlindex.Get(cmp.Or(asian[name], name))
	if err != nil {
		page, _ = ianaindex.IANA.Encoding(name)
	}
	const ascii = "a,1\t\x1b$B" // which a line's end and separators rely on
	if page != nil {
		if text, _ := page.NewDecoder().String(ascii); text == ascii {
			return page, nil
		}
	}
	return nil, errors.New("is no code page that Venn knows; name one such as windows-1250, windows-1251, cp850, macintosh, shift_jis or gbk")
}

// charset turns lines into UTF-8. A file is all UTF-8 or all in one code page.
type charset struct {
	sure    bool              // the text is known to be UTF-8
	page    encoding.Encoding // the one that was named, or nil to assume Windows-1252
	public  bool              // messages may quote the text, and offer --encoding
	settled int               // the first line that is not ASCII
	decoder *encoding.Decoder // nil if that line made the file UTF-8
	example string
}

// Expect names the code page of a file of data, for the case that it is not Unicode.
// With no name, Western European text is taken as Windows-1252.
func (f *File) Expect(name string) (err error) {
	f.charset.public = true
	if f.charset.page, err = CodePage(name); err != nil {
		return fmt.Errorf("%s: the encoding %q %w", f.name, name, err)
	}
	return nil
}

// Warnings says if the encoding of the lines so far was a guess.
func (f *File) Warnings() []string {
	c := &f.charset
	if c.decoder == nil || c.page != nil {
		return nil
	}
	gives := "if its letters come out wrong"
	if c.public {
		gives = fmt.Sprintf("that gives %.60q, and if that is wrong", c.example)
	}
	return []string{f.Errorf(c.settled, "this is not UTF-8, and was read as Windows-1252; %s, %s", gives, c.fix()).Error()}
}

func (c *charset) fix() string {
	if c.public {
		return "name the code page with --encoding, or save the file as UTF-8"
	}
	return "save the file as UTF-8"
}

// unwestern matches what other scripts turn into when they are read as Windows-1252:
// whole words of accented letters, or signs within a word.
var unwestern = regexp.MustCompile(`[^\x00-\x7f\x{a0}]{4}|[ƒˆ˜‡¤¦¨¬¯¸]|\pL[‚„†‰¹³¼½¾¿±¥£¶]\pL`)

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf || text[i] == 0 {
			return false
		}
	}
	return true
}

func (c *charset) decode(text string, line int, head string) (string, error) {
	if isASCII(text) {
		return text, nil
	}
	if strings.IndexByte(text, 0) >= 0 {
		return "", errors.New("this is not text, or it is UTF-32; check that it is the right file, and save it as UTF-8")
	}
	valid := utf8.ValidString(text)
	if c.settled == 0 {
		c.settle(line, valid, head)
	}
	switch {
	case c.decoder == nil && valid:
		return text, nil
	case c.decoder == nil:
		return "", errors.New("this is not UTF-8, though the file began as that; mend the line, or save all of the file in one encoding")
	case c.page == nil && valid:
		return "", fmt.Errorf("this is UTF-8, and line %d is not; save all of the file in one encoding", c.settled)
	}
	text, err := c.decoder.String(text)
	switch undefined := err != nil || strings.ContainsRune(text, utf8.RuneError); {
	case c.page != nil && undefined:
		return "", fmt.Errorf("this is neither UTF-8 nor %v; %s", c.page, c.fix())
	case c.page == nil && (undefined || unwestern.MatchString(text)):
		return "", fmt.Errorf("this is not UTF-8, nor Western European text in Windows-1252; %s", c.fix())
	}
	if line == c.settled {
		c.example = text
	}
	return text, nil
}

func (c *charset) settle(line int, valid bool, head string) {
	c.settled = line
	// A short line in a code page can be valid UTF-8 by chance, so the lines after it count too.
	lines := strings.FieldsFunc(head, func(r rune) bool { return r == '\n' || r == '\r' })
	if len(head) == headBytes {
		lines = lines[:max(len(lines)-1, 0)]
	}
	switch broken := slices.ContainsFunc(lines, func(l string) bool { return !utf8.ValidString(l) }); {
	case c.sure:
	case c.page != nil && (broken || !valid):
		c.decoder = c.page.NewDecoder()
	case !valid:
		c.decoder = charmap.Windows1252.NewDecoder()
	}
}
