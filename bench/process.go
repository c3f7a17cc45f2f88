package main

import (
	"cmp"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// outcome is what one process did.
type outcome struct {
	seconds, megabytes float64
	output             string
}

func (o outcome) lines() int { return strings.Count(o.output, "\n") }

// process runs a program with its output going to a file, as that costs the least.
func process(program string, args ...string) outcome {
	cmd, complaints := exec.Command(program, args...), &strings.Builder{}
	output := must(os.Create(filepath.Join(scratch, "output")))
	defer output.Close()
	cmd.Stdout, cmd.Stderr = output, complaints
	start := time.Now()
	check(cmd.Start())
	done, peak := make(chan struct{}), make(chan float64)
	go func() { peak <- peakMemory(cmd.Process.Pid, done) }()
	err := cmd.Wait()
	seconds := time.Since(start).Seconds()
	close(done)
	if err != nil {
		log.Panicf("%s: %v\n%s", cmd, err, complaints)
	}
	return outcome{seconds, <-peak, read(output.Name())}
}

// peakMemory watches a process on Linux, and returns megabytes. Its rusage would include our own peak.
func peakMemory(pid int, done <-chan struct{}) float64 {
	kilobytes := 0.0
	for {
		select {
		case <-done:
			return kilobytes / 1024
		case <-time.After(20 * time.Millisecond):
		}
		status, _ := os.ReadFile(fmt.Sprint("/proc/", pid, "/status")) // it may have just ended
		if _, rest, ok := strings.Cut(string(status), "VmHWM:"); ok {
			must(fmt.Sscan(rest, &kilobytes))
		}
	}
}

// repeated returns the run with the median time.
func repeated(run func() outcome) outcome {
	outcomes := make([]outcome, *runs)
	for i := range outcomes {
		outcomes[i] = run()
	}
	return slices.SortedFunc(slices.Values(outcomes), func(a, b outcome) int { return cmp.Compare(a.seconds, b.seconds) })[*runs/2]
}
