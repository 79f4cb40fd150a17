package model

import (
	"cmp"
	"context"
	"fmt"
	"hash/maphash"
	"maps"
	"math"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

func (s *server) Prepare(ctx context.Context, request *wire.PrepareRequest) (*wire.PrepareResponse, error) {
	const enough = wire.MaxMessage / 16
	o, known, err := s.orderOf(request.Run, request.Setup, request.Arrays)
	if err != nil || !known {
		return &wire.PrepareResponse{LacksArrays: true}, err
	}
	p := newPacker()
	for done, config := range request.Configs {
		if done == 1 && p.bytes < 4*enough {
			p.bytes = 0 // or large tables that all share would travel with every plan
		}
		if err != nil || p.bytes > enough || ctx.Err() != nil {
			break
		}
		err = s.answer(s.offered(o, config), p)
	}
	if err := cmp.Or(s.state.catchUp(), err); err != nil {
		return nil, err
	}
	p.response.ChangedVariables = s.state.changedByPrepare()
	if name := s.state.cached.Load(); name != nil {
		p.response.ChangedVariables = slices.Concat(p.response.ChangedVariables, []string{*name})
		for _, plan := range p.response.Plans {
			plan.Digest = 0 // it dates from before the change
		}
	}
	return p.response, nil
}

// answer adds the plan of a configuration, which is prepared only the first time.
func (s *server) answer(c *configuration, p *packer) error {
	if s.state.isWatched() {
		s.state.Lock() // until the plan is packed, since it may point to a package's variables
		defer s.state.Unlock()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.refusal != nil {
		return c.refusal
	} else if c.packed != nil {
		p.repeat(c.packed, c.tables)
		return nil
	}
	lent, private := s.lend(c.given, &p.lent)
	plan, err := s.state.watch(func() (Plan, error) { return s.plan(c, lent) })
	if err != nil {
		c.refusal = err
		return err
	}
	if err := cmp.Or(s.state.checkEstimates(), p.add(plan)); err != nil {
		return err
	}
	c.packed, c.tables = p.response.Plans[len(p.response.Plans)-1], p.response.Tables
	if private {
		c.ready = s.state.readied(plan)
		c.packed.Digest = c.ready.digest()
	}
	return nil
}

// packer puts plans on the wire, and a table that several share only once.
type packer struct {
	response *wire.PrepareResponse
	lent     arrays             // see server.lend
	poissons map[float64]uint32 // by their means
	repeated map[*wire.Table]uint32
	byHash   map[[2]uint64]uint32 // of the reals and the words
	seed     maphash.Seed
	bytes    int
}

func newPacker() *packer {
	return &packer{
		response: new(wire.PrepareResponse), seed: maphash.MakeSeed(),
		poissons: map[float64]uint32{}, repeated: map[*wire.Table]uint32{}, byHash: map[[2]uint64]uint32{},
	}
}

// array is a plain array as a table.
type array []float64

func (a array) DeviceData() ([]float64, []uint32) { return a, nil }

func (p *packer) add(plan Plan) error {
	packed := &wire.Plan{Flags: plan.Flags, RunsOnHost: plan.Replicate != nil, Jumps: plan.jumps, WithoutSlopes: plan.withoutSlopes}
	var invalid error
	put := func(name string, kind wire.Datum_Type, number float64, tables ...distapi.Prepared) {
		datum := &wire.Datum{Name: name, Type: kind, Number: number, NegativeZero: number == 0 && math.Signbit(number)}
		for _, table := range tables {
			if table == nil {
				invalid = fmt.Errorf("the table %s is nil", name)
				return
			}
			datum.Tables = append(datum.Tables, p.table(table))
		}
		p.bytes += 32 + 4*len(tables)
		packed.Data = append(packed.Data, datum)
	}
	for _, name := range slices.Sorted(maps.Keys(plan.Reals)) {
		put(name, wire.Datum_REAL, plan.Reals[name])
	}
	for _, name := range slices.Sorted(maps.Keys(plan.Integers)) {
		put(name, wire.Datum_INTEGER, float64(plan.Integers[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(plan.Arrays)) {
		put(name, wire.Datum_ARRAY, 0, array(plan.Arrays[name]))
	}
	for _, name := range slices.Sorted(maps.Keys(plan.Tables)) {
		put(name, wire.Datum_TABLE, 0, plan.Tables[name])
	}
	for _, name := range slices.Sorted(maps.Keys(plan.TableLists)) {
		put(name, wire.Datum_TABLE_LIST, 0, plan.TableLists[name]...)
	}
	p.response.Plans = append(p.response.Plans, packed)
	return invalid
}

// repeat adds a plan of an earlier response, which had these tables.
func (p *packer) repeat(plan *wire.Plan, tables []*wire.Table) {
	packed := &wire.Plan{Flags: plan.Flags, RunsOnHost: plan.RunsOnHost, Digest: plan.Digest, Jumps: plan.Jumps, WithoutSlopes: plan.WithoutSlopes}
	for _, old := range plan.Data {
		datum := &wire.Datum{Name: old.Name, Type: old.Type, Number: old.Number, NegativeZero: old.NegativeZero}
		for _, i := range old.Tables {
			index, known := p.repeated[tables[i]]
			if !known {
				index = p.content(tables[i].Reals, tables[i].Words)
				p.repeated[tables[i]] = index
			}
			datum.Tables = append(datum.Tables, index)
		}
		p.bytes += 32 + 4*len(old.Tables)
		packed.Data = append(packed.Data, datum)
	}
	p.response.Plans = append(p.response.Plans, packed)
}

// table saves the work of writing out a Poisson law again. No table is known by its
// address, since the next call of Prepare may put another there.
func (p *packer) table(table distapi.Prepared) uint32 {
	var mean float64
	switch law := table.(type) {
	case distapi.Poisson:
		mean = law.Mean()
	case *distapi.Poisson:
		mean = law.Mean()
	case *distapi.PoissonTable:
		mean = law.Mean()
	}
	if mean == 0 {
		return p.content(table.DeviceData())
	}
	index, known := p.poissons[mean]
	if !known {
		index = p.content(table.DeviceData())
		p.poissons[mean] = index
	}
	return index
}

// content goes by the numbers and not by their address, and copies them, since
// the next call of Prepare may reuse their memory.
func (p *packer) content(reals []float64, words []uint32) uint32 {
	hash := [2]uint64{maphash.Bytes(p.seed, memory(reals)), maphash.Bytes(p.seed, memory(words))}
	if i, known := p.byHash[hash]; known && sameBits(p.response.Tables[i].Reals, reals) && sameBits(p.response.Tables[i].Words, words) {
		return i
	}
	p.bytes += 8*len(reals) + 4*len(words)
	p.byHash[hash] = uint32(len(p.response.Tables))
	p.response.Tables = append(p.response.Tables, &wire.Table{Reals: slices.Clone(reals), Words: slices.Clone(words)})
	return p.byHash[hash]
}
