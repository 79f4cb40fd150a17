package model

import (
	"context"
	"fmt"
	"hash/maphash"
	"maps"
	"reflect"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

func (s *server) plan(config *wire.Config, given arrays, setup rngapi.State) (Plan, error) {
	stream := setup.Stream()
	plan, err := s.prepare(config.GetValues(), given.with(config.GetElements()), &stream)
	if err != nil {
		return Plan{}, fault.Input(err)
	}
	return plan, nil
}

func (s *server) Prepare(ctx context.Context, request *wire.PrepareRequest) (*wire.PrepareResponse, error) {
	const enough = wire.MaxMessage / 16
	setup, err := request.Setup.Parse()
	if err != nil {
		return nil, err
	}
	given, ok := s.arraysOf(request.Arrays)
	if !ok {
		return &wire.PrepareResponse{LacksArrays: true}, nil
	}
	p, lent := newPacker(), given.clone()
	for done, config := range request.Configs {
		if done == 1 && p.bytes < 4*enough {
			p.bytes = 0 // or large tables that all share would travel with every plan
		}
		if p.bytes > enough || ctx.Err() != nil {
			break
		}
		for i, v := range given {
			if !lent[i].equal(v) { // the model has changed it, by sorting it for example
				lent[i] = v.clone()
			}
		}
		plan, err := s.plan(config, lent, setup)
		if err == nil {
			err = p.add(plan)
		}
		if err != nil {
			return nil, err
		}
	}
	return p.response, nil
}

// packer puts plans on the wire, and a table that several share only once.
type packer struct {
	response *wire.PrepareResponse
	known    map[distapi.Prepared]uint32
	byHash   map[[2]uint64]uint32 // of the reals and the words
	seed     maphash.Seed
	bytes    int
}

func newPacker() *packer {
	return &packer{response: new(wire.PrepareResponse), known: map[distapi.Prepared]uint32{}, byHash: map[[2]uint64]uint32{}, seed: maphash.MakeSeed()}
}

// array is a plain array as a table.
type array []float64

func (a array) DeviceData() ([]float64, []uint32) { return a, nil }

func (p *packer) add(plan Plan) error {
	packed := &wire.Plan{Flags: plan.Flags, RunsOnHost: plan.Replicate != nil}
	var invalid error
	put := func(name string, kind wire.Datum_Type, number float64, tables ...distapi.Prepared) {
		datum := &wire.Datum{Name: name, Type: kind, Number: number}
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

func (p *packer) table(table distapi.Prepared) uint32 {
	if !reflect.ValueOf(table).Comparable() {
		return p.content(table.DeviceData())
	}
	index, known := p.known[table]
	if !known {
		index = p.content(table.DeviceData())
		p.known[table] = index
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
