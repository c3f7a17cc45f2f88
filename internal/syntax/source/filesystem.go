package source

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
)

// Stat describes a file of the reader's file system.
func (r Reader) Stat(name string) (fs.FileInfo, error) {
	if r.FS == nil {
		return os.Stat(name)
	}
	return fs.Stat(r.FS, inFS(name))
}

// ReadDir lists a folder of the reader's file system.
func (r Reader) ReadDir(name string) ([]fs.DirEntry, error) {
	if r.FS == nil {
		return os.ReadDir(name)
	}
	return fs.ReadDir(r.FS, inFS(name))
}

// inFS returns a path as an fs.FS wants it. One that leads outside stays invalid there.
func inFS(name string) string { return path.Clean(filepath.ToSlash(name)) }

func (r Reader) readFS(name string, limit int64) (*File, error) {
	file, err := r.FS.Open(inFS(name))
	if err != nil {
		return nil, PathError(name, err)
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, limit+1))
	if err != nil {
		return nil, PathError(name, err)
	}
	return r.load(name, io.NewSectionReader(bytes.NewReader(content), 0, int64(len(content))), limit)
}
