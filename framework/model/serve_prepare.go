package model

import (
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/tirage-sim/tirage/distapi"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/rngapi"
)

func (s *server) plan(config *wire.Config, setup rngapi.State) (Plan, error) {
	stream := setup.Stream()
	plan, err := s.prepare(config.GetValues(), &stream)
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
	p := newPacker()
	for _, config := range request.Configs {
		if p.bytes > enough || ctx.Err() != nil {
			break
		}
		plan, err := s.plan(config, setup)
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
	bytes    int
}

func newPacker() *packer {
	return &packer{response: new(wire.PrepareResponse), known: map[distapi.Prepared]uint32{}}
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
	index := uint32(len(p.response.Tables))
	if reflect.ValueOf(table).Comparable() {
		if known, ok := p.known[table]; ok {
			return known
		}
		p.known[table] = index
	}
	reals, words := table.DeviceData()
	p.bytes += 8*len(reals) + 4*len(words)
	// Copies, since the next call of Prepare may reuse their memory.
	p.response.Tables = append(p.response.Tables, &wire.Table{Reals: slices.Clone(reals), Words: slices.Clone(words)})
	return index
}
