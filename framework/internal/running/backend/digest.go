package backend

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/system/version"
)

// Digests identify the prepared numbers, and the code that gives them their
// meaning: this release, the kernel and its fields. Two digests of data can be
// compared only if those of the code are equal.
type Digests struct {
	Code string `json:"code,omitempty"`
	Data string `json:"data,omitempty"`
}

// Digests are those of the plans of some work.
func (p *Plans) Digests(w Work) Digests {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %q", version.Tirage, w.Model.Kernel.GetSource())
	for _, v := range p.variants {
		for _, f := range v.fields {
			fmt.Fprintln(hash, f.name, int(f.kind))
		}
	}
	code := fmt.Sprintf("%x", hash.Sum(nil)[:16])

	hash.Reset()
	var rounded []byte
	for reals := range slices.Chunk(p.reals, 1024) {
		for _, x := range reals {
			// About ten digits count, since Go's mathematics differs in the last ones between processors.
			rounded = binary.LittleEndian.AppendUint64(rounded, (math.Float64bits(x)+1<<19)>>20)
		}
		hash.Write(rounded)
		rounded = rounded[:0]
	}
	hash.Write(device.Bytes(p.words))
	for _, v := range p.variants {
		fmt.Fprintln(hash, slices.Sorted(slices.Values(v.macros)))
	}
	return Digests{code, fmt.Sprintf("%x", hash.Sum(nil)[:16])}
}
