// Package layout maps replications to streams and substreams.
package layout

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/rngapi"
)

// Map is a layout fitted to a run. Replication i of configuration c draws role r from
//
//	stream     first + c configStreams + r RoleStreams + (i mod Width)
//	substream  r RoleSubstreams + (i div Width)
//
// unless Width is 0: then it goes on where replication i-1 stopped.
type Map struct {
	Name                               string
	Origin                             rngapi.State
	Width, RoleStreams, RoleSubstreams uint64
	Shift                              uint64 // how far the streams lie past those of the experiment, whose set-up draws they keep

	first, configStreams uint64
}

// Run is what a layout must hold.
type Run struct {
	Origin      rngapi.State
	N           uint64
	Roles       int
	Configs     int
	Independent bool   // each configuration has its own streams
	First, End  uint64 // the range of streams that the run may use
}

// New fits the named layout to a run, or says why it does not fit.
func New(name string, run Run) (Map, error) {
	m := Map{Name: strings.ToLower(strings.TrimSpace(name)), Origin: run.Origin, first: run.First}
	roles := uint64(run.Roles) // that have streams of their own
	switch kind, width, _ := strings.Cut(m.Name, ":"); {
	case m.Name == "substreams":
		m.Width, m.RoleStreams = 1, 1
	case kind == "blocked":
		w, err := parse.Count(width)
		if err != nil || w == 0 || w >= 1<<63 {
			return Map{}, fmt.Errorf("the layout %.50q needs a width from 1 to 2^63 - 1, as in blocked:4096", name)
		}
		m.Name, m.Width, m.RoleStreams = fmt.Sprint("blocked:", w), w, w
	case m.Name == "streams":
		m.Width, m.RoleStreams = run.N, run.N
	case m.Name == "inverted":
		m.Width, m.RoleSubstreams, roles = run.N, 1, 1
	case m.Name == "single":
		roles = 1
	default:
		return Map{}, suggest.Unknown("layout", name, []string{"substreams", "blocked:W", "streams", "inverted", "single"})
	}
	if run.Independent && run.Configs > 1 {
		m.configStreams = roles * max(m.Width, 1)
		roles *= uint64(run.Configs)
	}
	return m, m.fits(run, roles)
}

// fits checks a run that takes so many ranges of Width streams.
func (m Map) fits(run Run, ranges uint64) error {
	g, width := run.Origin.Generator(), max(m.Width, 1)
	if run.First >= run.End {
		return fmt.Errorf("the first stream is %d, past the capacity of %v, whose streams count from 0 to %d; lower first-stream", run.First, g, run.End-1)
	}
	streams := new(big.Int).SetUint64(width)
	streams.Mul(streams, new(big.Int).SetUint64(ranges-1)).Add(streams, new(big.Int).SetUint64(min(width, run.N)))
	if room := run.End - run.First; !streams.IsUint64() || streams.Uint64() > room {
		mend := "the layout substreams, fewer replications"
		if width == 1 {
			mend = "an earlier first stream, fewer configurations"
		}
		return fmt.Errorf("the layout %s needs %v streams, past the capacity of %v, which leaves this experiment %d; use %s or another generator",
			m.Name, streams, g, room, mend)
	}
	if m.Sequential() {
		return nil
	}
	// The last substream is kept for set-up draws.
	if last := (run.N-1)/width + uint64(run.Roles-1)*m.RoleSubstreams; last >= g.Substreams()-1 {
		return fmt.Errorf("the layout %s needs %d substreams, past the capacity of %v, which has %d for replications; "+
			"use a layout blocked:W with a larger W, fewer replications or another generator", m.Name, last+1, g, g.Substreams()-1)
	}
	return nil
}

// Sequential reports whether each replication must wait for the one before.
func (m Map) Sequential() bool { return m.Width == 0 }

// Common reports whether all configurations draw the same numbers.
func (m Map) Common() bool { return m.configStreams == 0 }

// Stream is the first stream of a configuration.
func (m Map) Stream(config int) uint64 { return m.first + uint64(config)*m.configStreams }

// Start is where replication 0 of a configuration draws a role from.
func (m Map) Start(config, role int) rngapi.State {
	return m.at(m.Stream(config)+uint64(role)*m.RoleStreams, uint64(role)*m.RoleSubstreams)
}

// Setup is where draws made once, before any replication, come from.
func (m Map) Setup() rngapi.State { return m.at(m.first-m.Shift, m.Origin.Generator().Substreams()-1) }

func (m Map) at(stream, substream uint64) rngapi.State {
	return m.Origin.Generator().Jump(int64(stream), int64(substream)).Apply(m.Origin)
}

// Stride returns the move from replication i to i + count under a width, and
// the further move to make when that passes the end of a row of width streams.
func Stride(g rngapi.Generator, width, count uint64) (step, wrap rngapi.Jump) {
	return g.Jump(int64(count%width), int64(count/width)), g.Jump(-int64(width), 1)
}
