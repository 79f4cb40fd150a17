package model

import (
	"sync"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/rngapi/sobol"
)

var sobolSet = sync.OnceValue(func() sobol.Set {
	set, _ := sobol.New(sobol.MaxDimensions)
	return set
})

// usePoint gives the streams the Sobol' point of the next replication.
func (w *walker) usePoint() {
	replication := w.First + uint64(w.done)
	points := layout.Points{Scramblings: uint64(w.Scramblings), RunBits: int(w.RunBits)}
	if w.done == 0 || replication%points.Run() == 0 {
		scrambling, index := points.At(replication)
		w.point.Set, w.point.Stride, w.firstIndex = sobolSet().Scrambled(w.seed, scrambling), len(w.roles), index-uint32(w.done)
	}
	w.point.Index = w.firstIndex + uint32(w.done)
	for role, stream := range w.roles {
		stream.UsePoint(&w.point, role)
	}
}
