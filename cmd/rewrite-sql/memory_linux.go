package main

import (
	"bytes"
	"os"
	"runtime"
	"runtime/debug"
	"syscall"
)

// reserveHugePages has the next so many bytes of heap come in huge pages, on a system that gives those
// only on request. Go has no setting for that, but it uses a freed block again, and the request stays
// with the addresses. No memory is taken until it is used.
func reserveHugePages(size int) {
	policy, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled") // a system without it has none
	if !bytes.Contains(policy, []byte("[madvise]")) {
		return
	}
	percent := debug.SetGCPercent(-1) // or the block would start a collection that cannot free it
	defer debug.SetGCPercent(percent)
	_ = syscall.Madvise(make([]byte, size), syscall.MADV_HUGEPAGE) // a refusal only costs time
	runtime.GC()
}
