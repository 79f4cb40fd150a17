package main

// translated times models in plain Go. The first three are those of peers/translated_numba.py.
func (b *bench) translated() {
	const tests = "cmd/tirage/test/gomodels/testdata/"
	folder, remove := peerFolder()
	defer remove()
	numba := peer(folder, "python3-numba", debianPython+" translated_numba.py")
	header("model", "device, M/s", "Go back end, M/s", "ratio", "Numba, M/s", "device over Numba", "device with AVX2, M/s")
	for i, w := range []workload{
		{name: "queue", arguments: "examples/queue", n: 1 << 23},
		{name: "barrier", arguments: "examples/barrier", n: 1 << 23},
		{name: "call centre", arguments: tests + "callcentre.go", n: 1 << 20},
		{name: "workshop, with a calendar", arguments: "examples/workshop", n: 1 << 19},
	} {
		ours, inGo := b.steadyRate(w.arguments, w.n), b.steadyRate(w.arguments+" --device host", w.n/8)
		theirs, ratio, held := "-", "-", "-"
		if i < len(numba) {
			theirs, ratio = millions(numba[i]), times(ours/numba[i])
		}
		if b.avx2 != nil {
			held = millions(b.avx2.steadyRate(w.arguments, w.n))
		}
		row(w.name, millions(ours), millions(inGo), times(ours/inGo), theirs, ratio, held)
	}
}

// steadyRate leaves start-up out.
func (b *bench) steadyRate(arguments string, n int) float64 {
	return float64(n) / (b.seconds(arguments, n) - b.seconds(arguments, 2))
}
