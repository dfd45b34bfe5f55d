package report

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/venngraph/venn/internal/usage"
)

const marker = `<meta name="generator" content="Venn report">`

// CheckPath returns an error if Save would refuse the path: its folder is missing,
// or it holds something other than an earlier report.
func CheckPath(path string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err = os.Stat(filepath.Dir(path)); err == nil {
			return nil
		}
	}
	switch {
	case err != nil:
		return usage.Errorf("cannot write the report (%w); create the folder, or choose another --output", err)
	case info.IsDir():
		return usage.Errorf("%s is a folder; give --output the name of a file, such as %s", path, filepath.Join(path, "report.html"))
	case !info.Mode().IsRegular() || info.Size() == 0:
		return nil
	}
	var head []byte
	if f, err := os.Open(path); err == nil {
		head, _ = io.ReadAll(io.LimitReader(f, 200))
		_ = f.Close()
	}
	if !bytes.Contains(head, []byte(marker)) {
		return usage.Errorf("%s is no report of Venn's, and was left alone; delete it, or choose another --output", path)
	}
	return nil
}

// Save writes a page. An earlier one stays whole until the new one is.
func Save(path string, page []byte) error {
	if err := CheckPath(path); err != nil {
		return err
	}
	if err := replace(path, page); err != nil {
		return fmt.Errorf("cannot write the report (%w); choose another --output", err)
	}
	return nil
}

func replace(path string, page []byte) error {
	info, err := os.Lstat(path)
	if err != nil || !info.Mode().IsRegular() { // nothing to lose, or a link or device to write through
		return os.WriteFile(path, page, 0o644)
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".venn-report-*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(f.Name()) }()
	_, err = f.Write(page)
	if err = errors.Join(err, f.Close(), os.Chmod(f.Name(), info.Mode().Perm())); err != nil {
		return err
	}
	return os.Rename(f.Name(), path)
}
