package main

import (
	"os"
	"runtime/debug"
)

// isMemoryTuned reports whether the user has set how Go manages memory. We then leave it alone.
func isMemoryTuned() bool { return os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" }

// collectSeldom suits reading and saturating, since nearly all that they allocate stays in use.
func collectSeldom() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(300)
	}
}

// expectRules gets the heap ready for large rule files. Page faults can be half the time that those take.
func expectRules(paths []string) {
	const (
		worthwhile  = 200 << 10 // bytes of rules
		heapPerByte = 32
		mostHeap    = 512 << 20
	)
	var size int64
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil { // reading it will say what is wrong
			size += info.Size()
		}
	}
	if size >= worthwhile && !isMemoryTuned() {
		reserveHugePages(int(min(heapPerByte*size, mostHeap)))
	}
}
