package main

import "fmt"

// gradients times all derivatives of the swaptions. Debian has no JAX, so it is looked for in the python3 of the PATH.
func (b *bench) gradients() {
	folder, remove := peerFolder()
	defer remove()
	jax := peer(folder, "JAX in the python3 of the PATH", "python3 swaptions_jax.py")
	header("swaptions", "Tirage, µs a path", "in prices", "JAX, µs a path", "JAX over Tirage")
	price := b.steadyRate("examples/swaptions", 1<<20)
	for i, rate := range []float64{price, b.steadyRate("examples/swaptions --gradient all", 1<<19)} {
		theirs, ratio := "-", "-"
		if i < len(jax) {
			theirs, ratio = fmt.Sprintf("%.3g", 1e6/jax[i]), times(rate/jax[i])
		}
		row([]string{"the price", "the price and 161 derivatives"}[i], fmt.Sprintf("%.3g", 1e6/rate), fmt.Sprintf("%.1f", price/rate), theirs, ratio)
	}
}
