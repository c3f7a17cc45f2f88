package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strings"
	"time"
)

var gsat = flag.String("gsat", "", "a command that takes one of GSat's algorithms and a DLGP file, and prints the milliseconds of its saturation")

// gsatAlgorithms are SkDR, HypDR and ExbDR, as GSat's configuration names them.
var gsatAlgorithms = []string{"skolem_sat", "hyper_sat", "gsat"}

// fastestOfGSat returns the best time of GSat's algorithms on a file. It stops one that can no longer
// be the best, since its process has taken half as long again as that of another.
func fastestOfGSat(path string) (fastest string, seconds float64) {
	limit := *patience
	for _, algorithm := range gsatAlgorithms {
		start := time.Now()
		own, isFinished := saturateWithGSat(algorithm, path, limit)
		if !isFinished {
			continue
		}
		limit = min(limit, time.Since(start)*3/2)
		if fastest == "" || own < seconds {
			fastest, seconds = algorithm, own
		}
	}
	if fastest == "" {
		log.Panicf("%s: no algorithm of GSat ends within the -patience of %s", path, *patience)
	}
	return fastest, seconds
}

func saturateWithGSat(algorithm, path string, limit time.Duration) (seconds float64, isFinished bool) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	words := append(strings.Fields(*gsat), algorithm, path)
	cmd := exec.CommandContext(ctx, words[0], words[1:]...)
	cmd.Stderr = os.Stderr
	output, err := cmd.Output()
	if ctx.Err() != nil {
		return 0, false
	}
	var milliseconds float64
	if err == nil {
		_, err = fmt.Sscan(string(output), &milliseconds)
	}
	if err != nil {
		log.Panicf("%s: %v", cmd, err)
	}
	return milliseconds / 1000, true
}
