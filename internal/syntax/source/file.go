// Package source turns files into text, and offsets in that text into positions and errors.
// Every reader gets its input here.
package source

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/rewritesql/rewrite-sql/internal/limits"
)

// File is the text of an input: valid UTF-8 with no byte-order mark, its lines ended by "\n".
type File struct {
	Name string
	Text string

	index index
}

// Read loads and decodes the file at path.
func Read(path string) (*File, error) {
	file, info, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return load(path, file, info.Size())
}

// Open opens the file at path, undecoded. Its errors say in plain words what is wrong with the path.
func Open(path string) (*os.File, fs.FileInfo, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, nil, PathError(path, err)
	}
	if info.IsDir() {
		return nil, nil, fmt.Errorf("%s: this is a folder, not a file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, PathError(path, err)
	}
	return file, info, nil
}

// PathError words an error of the file system as "path: cause", without the name of the system call.
func PathError(path string, err error) error {
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// New decodes text that did not come from a file. Errors cite it by name. Clean text is not copied.
func New(name, text string) (*File, error) {
	if len(text) <= limits.FileSize && utf8.ValidString(text) && !strings.Contains(text, "\x00") &&
		declaredEncoding(text) == "" {
		return newFile(name, text), nil
	}
	return load(name, strings.NewReader(text), int64(len(text)))
}

// load decodes all of r. The size is a hint: a pipe has none.
func load(name string, r io.Reader, size int64) (*File, error) {
	tooLarge := fmt.Errorf("%s: the file is larger than the limit of %d MiB", name, limits.FileSize>>20)
	if size > limits.FileSize {
		return nil, tooLarge
	}
	decoder, err := NewDecoder(name, r)
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	text.Grow(int(size))
	if _, err := io.Copy(&text, io.LimitReader(decoder, limits.FileSize+1)); err != nil {
		return nil, err
	}
	if text.Len() > limits.FileSize {
		return nil, tooLarge
	}
	return newFile(name, text.String()), nil
}

func newFile(name, text string) *File {
	if strings.Contains(text, "\r") {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}
	return &File{Name: name, Text: strings.TrimLeft(text, byteOrderMark)}
}
