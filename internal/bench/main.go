//go:build linux

// Bench measures the real binary, for the figures in docs/performance.md. Run
// it from the root of the repository:
//
//	go run ./internal/bench [-seconds 10] [-only cached]
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/busloom/busloom/internal/table"
)

// A bench is one run of the benchmark.
type bench struct {
	ctx     context.Context // ends every process that the run has started
	dir     string
	binary  string
	length  time.Duration // of one measurement
	results *table.Table
}

func main() {
	seconds := flag.Float64("seconds", 10, "length of each measurement")
	only := flag.String("only", "", "run only these of wire, dead, lossy, write, ahead, serial, cached, following, idle")
	flag.Parse()
	if err := run(time.Duration(*seconds*float64(time.Second)), *only); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(length time.Duration, only string) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	dir, err := os.MkdirTemp("", "busloom-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	b := &bench{ctx, dir, filepath.Join(dir, "busloom"), length, table.New("WORK", "MEASURED", "GOAL", "MET", "DETAIL")}
	build := exec.CommandContext(ctx, "go", "build", "-o", b.binary, "github.com/busloom/busloom/cmd/busloom")
	build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	if err := build.Run(); err != nil {
		return fmt.Errorf("building busloom: %w", err)
	}
	for _, work := range []struct {
		name    string
		measure func() error
	}{
		{"wire", func() error { return b.wireLimit(9600, 0.98) }},
		{"wire", func() error { return b.wireLimit(115200, 0.94) }},
		{"dead", func() error { return b.deadNeighbour(modbusModules, 0.9) }},
		{"dead", func() error { return b.deadNeighbour(textModules, 0.85) }},
		{"lossy", b.lossyLine},
		{"write", b.writeUnderLoad},
		{"ahead", b.sparingTheWire},
		{"serial", b.serialReplies},
		{"cached", b.cachedReads},
		{"following", func() error { return b.followingManyDevices(usual, 2*time.Second, 2*time.Second) }}, // 31 reads take 1.5 s
		{"following", func() error { return b.followingManyDevices(fast, time.Second, 500*time.Millisecond) }},
		{"idle", b.idle},
	} {
		if only == "" || strings.Contains(only, work.name) {
			fmt.Fprintf(os.Stderr, "measuring %s\n", work.name)
			if err := work.measure(); err != nil {
				return fmt.Errorf("%s: %w", work.name, err)
			}
		}
	}
	return table.Print(os.Stdout, b.results)
}

func (b *bench) report(work, measured, goal string, met bool, detail string) {
	b.results.Add(work, measured, goal, map[bool]string{true: "yes", false: "NO"}[met], detail)
}

func median[T time.Duration | float64](samples []T) T {
	if len(samples) == 0 {
		return 0
	}
	return slices.Sorted(slices.Values(samples))[len(samples)/2]
}

func mean(samples []time.Duration) (sum time.Duration) {
	for _, s := range samples {
		sum += s
	}
	return sum / time.Duration(max(len(samples), 1))
}

func millis(d time.Duration) string { return fmt.Sprintf("%.2f ms", 1000*d.Seconds()) }
