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
	// Reader read the file, and is to read those that it refers to.
	Reader Reader

	index index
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
	return Reader{}.load(name, io.NewSectionReader(strings.NewReader(text), 0, int64(len(text))), limits.FileSize)
}

// load decodes all of content, unless that is more bytes than the limit.
func (r Reader) load(name string, content *io.SectionReader, limit int64) (*File, error) {
	tooLarge := fmt.Errorf("%s: the file is larger than the limit of %d MiB", name, limit>>20)
	if content.Size() > limit {
		return nil, tooLarge
	}
	codePage, err := r.CodePage.For(io.NewSectionReader(content, 0, content.Size()))
	if err != nil {
		return nil, PathError(name, err)
	}
	decoder, err := NewDecoder(name, content, codePage)
	if err != nil {
		return nil, err
	}
	var text strings.Builder
	text.Grow(int(content.Size()))
	size, err := io.Copy(&text, io.LimitReader(decoder, limit+1))
	if err != nil {
		return nil, err
	}
	if size > limit {
		return nil, tooLarge
	}
	if decoder.Guessed() && r.Note != nil {
		r.Note(name + ": " + GuessNote)
	}
	f := newFile(name, text.String())
	f.Reader = r
	return f, nil
}

func newFile(name, text string) *File {
	if strings.Contains(text, "\r") {
		text = strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n")
	}
	return &File{Name: name, Text: strings.TrimLeft(text, byteOrderMark)}
}
