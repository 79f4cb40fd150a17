package main

// The first three are those of peers/translated_numba.py.
var inPlainGo = []workload{
	{name: "queue", arguments: "examples/queue", n: 1 << 23},
	{name: "barrier", arguments: "examples/barrier", n: 1 << 23},
	{name: "call centre", arguments: "cmd/tirage/test/gomodels/testdata/callcentre.go", n: 1 << 20},
	{name: "workshop, with a calendar", arguments: "examples/workshop", n: 1 << 19},
}

func (b *bench) translated() {
	folder, remove := peerFolder()
	defer remove()
	numba := peer(folder, "python3-numba", debianPython+" translated_numba.py")
	header("model", "device, M/s", "Go back end, M/s", "ratio", "Numba, M/s", "device over Numba")
	for i, w := range inPlainGo {
		ours, inGo := b.steadyRate(w.arguments, w.n), b.steadyRate(w.arguments+" --device host", w.n/8)
		theirs, ratio := "-", "-"
		if i < len(numba) {
			theirs, ratio = millions(numba[i]), times(ours/numba[i])
		}
		row(w.name, millions(ours), millions(inGo), times(ours/inGo), theirs, ratio)
	}
}

// steadyRate leaves start-up out.
func (b *bench) steadyRate(arguments string, n int) float64 {
	return float64(n) / (b.seconds(arguments, n) - b.seconds(arguments, 2))
}
