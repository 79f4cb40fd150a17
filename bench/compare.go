package main

import (
	"fmt"
	"log"
	"math"
)

// compare times two builds in turns, so that a busy moment of the machine falls on both.
func (b *bench) compare(old *bench) {
	header("workload", "old, s", "new, s", "speed, new over old", "")
	lost := 0
	for _, w := range append(workloads[:len(workloads):len(workloads)],
		workload{name: "gammacdf", arguments: "gammacdf", n: 1 << 25},
		workload{name: "integral", arguments: "integral", n: 1 << 27},
		workload{name: "start-up", arguments: "inventory", n: 1000},
	) {
		best := [2]float64{math.Inf(1), math.Inf(1)}
		for turn := range 2 * 5 {
			build := []*bench{old, b}[turn%2]
			best[turn%2] = min(best[turn%2], wall(build.command(w.arguments, w.n)).Seconds())
		}
		verdict := ""
		if best[0]/best[1] < 0.9 {
			verdict, lost = "LOST A TENTH", lost+1
		}
		row(w.name, fmt.Sprintf("%.3f", best[0]), fmt.Sprintf("%.3f", best[1]), fmt.Sprintf("%.2f", best[0]/best[1]), verdict)
	}
	if lost > 0 {
		log.Fatalf("%d rows lost a tenth", lost)
	}
}
