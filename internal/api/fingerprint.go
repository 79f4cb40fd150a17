package api

import (
	"maps"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

// Fingerprint tells whether a model still is the one that made a result. It identifies the model by what it does,
// so that it survives a rebuild, another machine, and a new kernel with the same results. Older files lack any of
// its parts. contributing/stored-files.md describes them.
type Fingerprint struct {
	Code  string `json:"code,omitempty"`
	Data  string `json:"data,omitempty"`
	Probe Probe  `json:"probe,omitempty"`
}

// Probe is what a model computes in the first block of a few configurations, by
// their indexes: the mean, then the standard deviation, of each of a few sums of
// outputs. They are numbers and no digest, since devices may differ in the last digits.
type Probe map[int]doubles.Stored

// Differs returns a configuration that both probes have, and in which they are further apart than rounding explains.
// With rough, they come from two devices in single precision, where a few replications may take other branches.
func (p Probe) Differs(other Probe, rough bool) (config int, differs bool) {
	for _, config := range slices.Sorted(maps.Keys(p)) {
		if Apart(p[config], other[config], rough) {
			return config, true
		}
	}
	return 0, false
}

// Apart compares the sums of one configuration as Probe.Differs does.
func Apart(ours, theirs doubles.Stored, rough bool) bool {
	ofMean, ofDeviation := 1e-10, 1e-10
	if rough {
		ofMean, ofDeviation = 1e-4, 0.05
	}
	for i := range min(len(ours), len(theirs)) &^ 1 {
		allowed := ofMean*math.Abs(ours[i&^1]) + ofDeviation*ours[i|1]
		if math.Abs(ours[i]-theirs[i]) > allowed || notFinite(ours[i]) != notFinite(theirs[i]) {
			return true
		}
	}
	return false
}

func notFinite(x float64) bool { return x-x != 0 }
