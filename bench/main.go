// Bench measures the figures of docs/performance.md and contributing/speed.md, and prints them as Markdown.
//
// Run it in the top folder:
//
//	go run ./bench BINARY [SECTION...]
//	go run ./bench -against OLD BINARY    compares two builds, and fails if a row lost a tenth
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"slices"
	"strings"
	"time"

	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/input/suggest"
)

type bench struct {
	ctx    context.Context
	binary string
	device *device.Device

	env   []string // for the driver
	flags string   // of every run
	avx2  *bench   // nil unless the device has more than that
}

// holdToAVX2 adds a bench whose PoCL uses no more, in the 8 lanes that a processor with no more would get.
func (b *bench) holdToAVX2() {
	b.avx2 = &bench{ctx: b.ctx, binary: b.binary, env: []string{"POCL_KERNELLIB_NAME=avx2"}, flags: "--lanes 8"}
	b.avx2.device = must(device.Open(b.ctx, device.Options{Index: b.device.Index, Env: b.avx2.env}))
}

func main() {
	log.SetFlags(0)
	against := flag.String("against", "", "another build to compare with")
	flag.Parse()
	if flag.NArg() == 0 {
		log.Fatal("usage: bench [-against OLD] BINARY [SECTION...]")
	}
	b := &bench{ctx: context.Background(), binary: flag.Arg(0)}
	if *against != "" {
		b.compare(&bench{binary: *against})
		return
	}
	sections := []struct {
		name    string
		measure func()
	}{
		{"models", b.models}, {"translated", b.translated}, {"processes", b.processes}, {"gradients", b.gradients}, {"go", b.goBackEnd}, {"sobol", b.sobol}, {"host", b.hostShare}, {"start", b.start}, {"scaling", b.scaling},
		{"layouts", b.layouts}, {"precision", b.precision}, {"generators", b.generators}, {"distributions", b.distributions},
		{"poisson", b.poisson}, {"peers", b.peers},
	}
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	wanted := flag.Args()[1:]
	for _, name := range wanted {
		if !slices.Contains(names, name) {
			log.Fatal(suggest.Unknown("section", name, names))
		}
	}
	b.device = must(device.Open(b.ctx, device.Options{Index: device.Best}))
	defer b.device.Close()
	if b.device.PoCLOnCPU() && strings.Contains(b.device.Name, "avx512") {
		b.holdToAVX2()
		defer b.avx2.device.Close()
	}
	fmt.Printf("%s, %d units, %s %s\n", b.device.Name, b.device.Units, b.device.Platform, b.device.Driver)
	for _, s := range sections {
		if len(wanted) == 0 || slices.Contains(wanted, s.name) {
			fmt.Printf("\n## %s\n\n", s.name)
			s.measure()
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// fastest is the least of three times in seconds, after a run that warms the caches.
func fastest(measure func() time.Duration) float64 {
	measure()
	return min(measure(), measure(), measure()).Seconds()
}

func header(cells ...string) {
	row(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}

func row(cells ...string) { fmt.Println("|", strings.Join(cells, " | "), "|") }

func millions(perSecond float64) string {
	if perSecond >= 1e8 {
		return fmt.Sprintf("%.0f", perSecond/1e6)
	}
	return fmt.Sprintf("%.3g", perSecond/1e6)
}

func times(ratio float64) string { return fmt.Sprintf("%.1fx", ratio) }
