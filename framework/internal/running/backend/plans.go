package backend

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/param"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

const maxDataBytes = 1 << 30

// Plans holds what the plugin prepared for all configurations, packed for the device.
type Plans struct {
	RunOnHost bool
	NoRoom    bool // the kernel cannot take some configuration

	reals   []float64
	words   []uint32
	configs []packedConfig
	tiny    bool // a parameter underflows in single precision

	variants     []variant
	variantIndex map[string]int
	tables       map[[sha256.Size]byte]packedTable
	directories  map[string]uint32
	arrays       map[string]packedTable // of the parameters
}

type packedConfig struct {
	variant int
	record  uint32 // where its fields start among the words
}

type packedTable struct{ reals, words, id, length uint32 }

// variant is what sets one kernel of a model apart from another.
type variant struct {
	fields  []field // of Params
	macros  []string
	choices map[string]int // the macros fix these fields, so the compiler can drop the other choices' code
}

type field struct {
	name string
	kind wire.Datum_Type
}

// places yields each field with the place of its words in a record: one for a number, and otherwise two.
func (v variant) places() iter.Seq2[int, field] {
	return func(yield func(int, field) bool) {
		at := 0
		for _, f := range v.fields {
			if !yield(at, f) {
				return
			}
			if at++; f.kind != wire.Datum_REAL && f.kind != wire.Datum_INTEGER {
				at++
			}
		}
	}
}

// integerArray is the kind of a vector of integers, which only a parameter can be.
const integerArray wire.Datum_Type = -1

// mostPrepared is how many configurations one request holds.
const mostPrepared = 1024

// Prepare asks the plugin for the plans of a range of configurations. It may give only the first ones.
func (w Work) Prepare(ctx context.Context, first, count int) (*wire.PrepareResponse, error) {
	configs := make([]*wire.Config, count)
	for i := range configs {
		configs[i] = wire.NewWholeConfig(w.Sweep.Config(first + i))
	}
	return w.Model.Prepare(ctx, configs, w.Layout.Setup(), w.Arrays()...)
}

// Prepare has the plugin check every configuration.
func Prepare(ctx context.Context, w Work) (*Plans, error) {
	p := &Plans{
		RunOnHost:    true,
		variantIndex: map[string]int{}, tables: map[[sha256.Size]byte]packedTable{}, directories: map[string]uint32{},
		arrays: map[string]packedTable{},
	}
	for done := 0; done < w.Sweep.Len; done = len(p.configs) {
		count := min(w.Sweep.Len-done, mostPrepared)
		response, err := w.Prepare(ctx, done, count)
		if errors.Is(err, fault.ErrBadInput) && count > 1 {
			return nil, blame(ctx, w, done, count, err)
		} else if err != nil {
			return nil, err
		}
		tables := make([]packedTable, len(response.Tables))
		for i, table := range response.Tables {
			tables[i] = p.addTable(table)
		}
		for i, plan := range response.Plans {
			p.addConfig(w, w.Sweep.Config(done+i), plan, tables)
			if 8*len(p.reals)+4*len(p.words) > maxDataBytes {
				return nil, fault.Inputf("the configurations' arrays and tables are over the limit of %d GiB; split the sweep", maxDataBytes>>30)
			}
		}
	}
	return p, nil
}

// blame finds the configuration that the plugin refused.
func blame(ctx context.Context, w Work, first, count int, refusal error) error {
	for i := range count {
		if _, err := w.Prepare(ctx, first+i, 1); err != nil {
			return fmt.Errorf("the configuration%s: %w", w.Sweep.Label(first+i), err)
		}
	}
	return refusal
}

// addTable stores equal tables once, which also lets configurations share their draws.
func (p *Plans) addTable(table *wire.Table) packedTable {
	hash := sha256.New()
	fmt.Fprintln(hash, len(table.Reals))
	hash.Write(device.Bytes(table.Reals))
	hash.Write(device.Bytes(table.Words))
	key := [sha256.Size]byte(hash.Sum(nil))
	packed, known := p.tables[key]
	if !known {
		packed = packedTable{uint32(len(p.reals)), uint32(len(p.words)), uint32(len(p.tables)), uint32(len(table.Reals))}
		p.reals, p.words, p.tables[key] = append(p.reals, table.Reals...), append(p.words, table.Words...), packed
	}
	return packed
}

func (p *Plans) addDirectory(indexes []uint32, tables []packedTable) uint32 {
	var directory []uint32
	for _, i := range indexes {
		directory = append(directory, tables[i].reals, tables[i].words, tables[i].id)
	}
	at, known := p.directories[string(device.Bytes(directory))]
	if !known {
		at = uint32(len(p.words))
		p.words, p.directories[string(device.Bytes(directory))] = append(p.words, directory...), at
	}
	return at
}

// addConfig writes the record that variant.params reads.
func (p *Plans) addConfig(w Work, config param.Config, plan *wire.Plan, tables []packedTable) {
	v := variant{macros: slices.Clone(plan.Flags), choices: map[string]int{}}
	var record []uint32
	add := func(name string, kind wire.Datum_Type, number float64, indexes []uint32) {
		v.fields = append(v.fields, field{name, kind})
		switch kind {
		case wire.Datum_REAL:
			record = append(record, uint32(len(p.reals)))
			p.reals = append(p.reals, number)
		case wire.Datum_INTEGER:
			record = append(record, uint32(int32(number)))
		case wire.Datum_ARRAY:
			record = append(record, tables[indexes[0]].reals, tables[indexes[0]].length)
		default:
			record = append(record, p.addDirectory(indexes, tables), uint32(len(indexes)))
		}
	}
	for i, parameter := range w.Model.Parameters {
		if parameter.IsArray() {
			continue
		}
		kind, value := wire.Datum_INTEGER, config.Values[i]
		switch parameter.Type {
		case param.Real:
			kind = wire.Datum_REAL
			p.tiny = p.tiny || value != 0 && math.Abs(value) < 0x1p-126
			if at, same := p.asBefore(len(record), value); same {
				v.fields, record = append(v.fields, field{parameter.Name, kind}), append(record, at)
				continue
			}
		case param.Choice:
			v.macros = append(v.macros, parameter.ChoiceMacro(parameter.Format(value)))
			v.choices[parameter.Name] = int(value)
		}
		add(parameter.Name, kind, value, nil)
	}
	for _, datum := range plan.Data {
		if datum.NegativeZero {
			datum.Number = math.Copysign(0, -1)
		}
		add(datum.Name, datum.Type, datum.Number, datum.Tables)
	}
	addSize := func(name string, size int) { // a model's own field of that name comes first
		if !slices.Contains(w.Model.Parameters.Names(), name) && !slices.ContainsFunc(v.fields, func(f field) bool { return f.name == name }) {
			add(name, wire.Datum_INTEGER, float64(size), nil)
		}
	}
	for i, parameter := range w.Model.Parameters {
		if !parameter.IsArray() || !w.Model.KernelTakesArrays() {
			continue
		}
		if a := p.addArray(w, i, config.Elements); parameter.Type == param.IntegerVector {
			v.fields, record = append(v.fields, field{parameter.Name, integerArray}), append(record, a.words, a.length)
		} else {
			v.fields, record = append(v.fields, field{parameter.Name, wire.Datum_ARRAY}), append(record, a.reals, a.length)
		}
		if parameter.Type == param.Matrix {
			addSize(parameter.Name+"_rows", w.Sweep.Array(i).Rows())
			addSize(parameter.Name+"_columns", w.Sweep.Array(i).Columns)
		}
	}
	p.configs = append(p.configs, packedConfig{p.addVariant(v), uint32(len(p.words))})
	p.words = append(p.words, record...)
	p.RunOnHost = p.RunOnHost && plan.RunsOnHost
	p.NoRoom = p.NoRoom || slices.Contains(plan.Flags, wire.NoRoomFlag)
}

// asBefore finds a real parameter that the last configuration has too, as most of a sweep's are.
// Parameters have the same places in all records.
func (p *Plans) asBefore(place int, value float64) (at uint32, same bool) {
	if len(p.configs) == 0 {
		return 0, false
	}
	at = p.words[int(p.configs[len(p.configs)-1].record)+place]
	return at, math.Float64bits(p.reals[at]) == math.Float64bits(value)
}

func (p *Plans) addVariant(v variant) int {
	var key strings.Builder
	for _, f := range v.fields {
		key.WriteString(f.name)
		key.WriteByte(byte(f.kind))
	}
	key.WriteString(strings.Join(v.macros, " "))
	index, known := p.variantIndex[key.String()]
	if !known {
		index = len(p.variants)
		p.variants, p.variantIndex[key.String()] = append(p.variants, v), index
	}
	return index
}

// fitSingle reports whether no finite number overflows in single precision, and no parameter underflows.
func (p *Plans) fitSingle() bool {
	return !p.tiny && !slices.ContainsFunc(p.reals, func(x float64) bool { return math.Abs(x) > math.MaxFloat32 && !math.IsInf(x, 0) })
}
