package main

import (
	"encoding/json"
	"fmt"

	"github.com/tirage-sim/tirage/framework"
)

// sobol times the Asian option on Sobol' points: what a point costs, and what a fine answer does.
func (b *bench) sobol() {
	const n = 1 << 26
	plain := b.steadyRate("asianoption", n)
	header("Asian option", "M/s", "cost, in plain replications")
	row("plain", millions(plain), "1")
	for _, more := range []string{"--points sobol", "--points sobol -p construction=bridge", "--points sobol -p construction=pca", "--quantile payoff=0.99"} {
		rate := b.steadyRate("asianoption "+more, n)
		row("`"+more+"`", millions(rate), fmt.Sprintf("%.2f", plain/rate))
	}

	fmt.Println()
	header("Asian `value`", "points", "error", "s")
	const arguments = "asianoption --points sobol -p construction=pca"
	for points := 1 << 20; ; points *= 2 {
		var results framework.Results
		must(0, json.Unmarshal(must(b.command(arguments, points).Output()), &results))
		if stdError := results.Experiments[0].Configs[0].Estimates["value"].StdError; stdError <= 1e-5 {
			row("Tirage, `pca`", fmt.Sprint(points), fmt.Sprintf("standard error %.1e", stdError), fmt.Sprintf("%.2f", b.seconds(arguments, points)))
			break
		}
	}
	folder, remove := peerFolder()
	defer remove()
	if got := peer(folder, "quantlib-python", debianPython+" asian_quantlib.py sobol"); got != nil {
		row("QuantLib, Sobol' with a bridge, one core", fmt.Sprint(1<<20), fmt.Sprintf("off by %.1e, with no error bar", got[1]), fmt.Sprintf("%.2f", got[0]))
	}
}
