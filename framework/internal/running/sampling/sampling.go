// Package sampling says where a run's uniforms come from. The rest of the host asks a
// Scheme what it needs, and never which one it is.
package sampling

import (
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/running/layout"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Scheme is a way to sample, fitted to one run.
type Scheme interface {
	// Parts says which replications depend on each other.
	Parts() Parts

	// NextLook is the first number of blocks, from these on, after which a growing sample may be judged.
	NextLook(blocks uint64) uint64

	// LeastN is the smallest sample worth taking. Its multiples by powers of two are sound too.
	LeastN() uint64

	// CheckLayout and CheckPlugin say why the scheme cannot go with a layout, or with a plugin's own Replicate.
	CheckLayout(layout.Map) error
	CheckPlugin(*wire.Declaration) error

	// Kernel and Request tell the two back ends. Request is given the first stream of each task.
	Kernel() Kernel
	Request(r *wire.ReplicateRequest, stream func(task int) uint64)
}

// Kernel is what a scheme adds to a device's program.
type Kernel struct {
	Defines []string
	Words   []uint32 // they follow the state of the first stream
	InStep  bool     // its draws are slow unless all lanes make them together
}

// Choice is what a user says of the sampling.
type Choice struct {
	Name           string
	Randomizations int
	N              uint64
}

type kind struct {
	name   string
	settle func(Choice) (Choice, error)
	fit    func(c Choice, seed uint64) Scheme
}

// kinds has the default first.
var kinds = []kind{
	{"random", settleRandom, func(Choice, uint64) Scheme { return Random{} }},
	{"sobol", settleSobol, newSobol},
}

func (c Choice) kind() (kind, error) {
	var names []string
	for _, k := range kinds {
		if name := strings.ToLower(strings.TrimSpace(c.Name)); name == k.name || name == "" {
			return k, nil
		}
		names = append(names, k.name)
	}
	return kind{}, suggest.Unknown("kind of points", c.Name, names)
}

// Settled checks the choice, spells out its defaults, and rounds N up to a size that the scheme takes.
func (c Choice) Settled() (Choice, error) {
	k, err := c.kind()
	if err != nil {
		return c, err
	}
	c.Name = k.name
	return k.settle(c)
}

// Scheme is that of a settled choice.
func (c Choice) Scheme(seed uint64) Scheme {
	k, _ := c.kind()
	return k.fit(c, seed)
}

// Parts deals the replications, in runs of 2^RunBits, to Count parts in turn. With one part all replications
// are independent. With several only the parts are, and errors come from how those differ.
type Parts struct {
	Count   uint64
	RunBits int
}

// Run is how many replications in a row belong to one part. It is a block at most.
func (p Parts) Run() uint64 { return 1 << p.RunBits }

// Among counts a part's replications among the first n.
func (p Parts) Among(n uint64, part int) uint64 {
	round, before := p.Count<<p.RunBits, uint64(part)<<p.RunBits
	return n/round<<p.RunBits + min(max(n%round, before)-before, p.Run())
}
