package source

import (
	"bytes"
	"io"
	"io/fs"
	"os"

	"github.com/rewritesql/rewrite-sql/internal/limits"
)

// GuessNote is the note on a file that was taken for Windows-1252.
const GuessNote = "read as Windows-1252, since it is not UTF-8; --encoding names another code page"

// Reader loads and decodes files. The zero value is ready to use.
type Reader struct {
	// FS, if set, is read instead of the disk.
	FS       fs.FS
	CodePage CodePage
	// Note, if set, is told of each file whose encoding was guessed.
	Note func(string)
}

// Read reads a file of rules, an ontology or a mapping.
func (r Reader) Read(path string) (*File, error) { return r.read(path, limits.FileSize) }

// ReadQuery reads a file that holds a query.
func (r Reader) ReadQuery(path string) (*File, error) { return r.read(path, limits.QuerySize) }

func (r Reader) read(path string, limit int64) (*File, error) {
	if r.FS != nil {
		return r.readFS(path, limit)
	}
	file, info, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info.Mode().IsRegular() && info.Size() > 0 {
		return r.load(path, io.NewSectionReader(file, 0, info.Size()), limit)
	}
	return r.loadStream(path, file, limit)
}

// heldInMemory is how much of a stream is read before its length is known.
const heldInMemory = 16 << 20

// loadStream loads a pipe, which does not tell its length. A long one goes to a temporary file first.
func (r Reader) loadStream(name string, stream io.Reader, limit int64) (*File, error) {
	stream = io.LimitReader(stream, limit+1)
	start, err := io.ReadAll(io.LimitReader(stream, heldInMemory))
	if err != nil {
		return nil, PathError(name, err)
	}
	if len(start) < heldInMemory {
		return r.load(name, io.NewSectionReader(bytes.NewReader(start), 0, int64(len(start))), limit)
	}
	spool, err := os.CreateTemp("", "rewrite-sql-")
	if err != nil {
		return nil, err
	}
	defer os.Remove(spool.Name())
	defer spool.Close()
	size, err := io.Copy(spool, io.MultiReader(bytes.NewReader(start), stream))
	if err != nil {
		return nil, PathError(name, err)
	}
	return r.load(name, io.NewSectionReader(spool, 0, size), limit)
}
