package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/rngapi"
	"github.com/tirage-sim/tirage/rngapi/classic"
)

// sequence is a place in any generator's output.
type sequence struct {
	fill func([]float64) error
	word func() uint32
}

// generatorFlags choose a generator, main or classic, and where it runs.
type generatorFlags struct {
	name, seed, state       string
	leapfrog, randomSpacing string
	host                    hostFlags
}

func generatorNames() []string {
	var names []string
	for _, g := range rngapi.Generators() {
		names = append(names, g.String())
	}
	return append(names, classic.Names()...)
}

func (f *generatorFlags) add(flags *pflag.FlagSet) {
	flags.SortFlags = false
	flags.StringVar(&f.name, "generator", generatorNames()[0], "generator `G`: "+strings.Join(generatorNames(), ", "))
	flags.StringVar(&f.seed, "seed", "", "any `INTEGER`, or random to pick one and print it")
	flags.StringVar(&f.state, "state", "", "the generator's starting `WORDS`, as a,b,...")
	flags.StringVar(&f.leapfrog, "leapfrog", "", "classic generators: take the share of worker `I/N` when draws are dealt out in turn")
	flags.StringVar(&f.randomSpacing, "random-spacing", "", "classic generators: start each stream and substream at a random point, chosen by `SEED`")
	f.host.addDevice(flags, "host")
}

// opener finds a substream of the chosen generator.
type opener func(stream, substream uint64) (sequence, error)

func (f *generatorFlags) open(ctx context.Context, stderr io.Writer) (open opener, done func(), err error) {
	var seed *uint64
	if f.seed != "" {
		if f.state != "" {
			return nil, nil, fault.Inputf("give a seed or a state, not both")
		}
		value, err := parseSeed(f.seed, stderr)
		seed = &value
		if err != nil {
			return nil, nil, err
		}
	}
	g, err := rngapi.ParseGenerator(f.name)
	if err != nil {
		open, err := f.openClassic(seed, stderr)
		return open, func() {}, fault.Input(err)
	}
	if f.leapfrog != "" || f.randomSpacing != "" {
		return nil, nil, fault.Inputf("--leapfrog and --random-spacing are for the classic generators; %v has --stream", g)
	}
	origin := g.DefaultState()
	if seed != nil {
		origin = g.Seed(*seed)
	} else if f.state != "" {
		if origin, err = g.ParseState(f.state); err != nil {
			return nil, nil, fault.Input(err)
		}
	}
	host, err := f.host.open(stderr)
	if err != nil {
		return nil, nil, err
	}
	return mainOpener(ctx, host, origin), host.Close, nil
}

// parseSeed says which seed it picked, if asked for a random one.
func parseSeed(text string, stderr io.Writer) (uint64, error) {
	seed, picked, err := parse.Seed(text)
	if err != nil {
		return 0, fault.Input(err)
	}
	if picked {
		fmt.Fprintln(stderr, "Picked the seed", seed)
	}
	return seed, nil
}

func mainOpener(ctx context.Context, host *framework.Host, origin rngapi.State) opener {
	g := origin.Generator()
	return func(stream, substream uint64) (sequence, error) {
		if stream >= g.Streams() || substream >= g.Substreams() {
			return sequence{}, fault.Inputf("stream %d, substream %d is past the capacity of %v: its last are %d and %d",
				stream, substream, g, g.Streams()-1, g.Substreams()-1)
		}
		s := g.Jump(int64(stream), int64(substream)).Apply(origin).Stream()
		return sequence{func(u []float64) error { return host.Fill(ctx, &s, u) }, s.Uint32}, nil
	}
}

func (f *generatorFlags) openClassic(seed *uint64, stderr io.Writer) (opener, error) {
	options := classic.Options{Seed: seed}
	for item := range strings.FieldsFuncSeq(f.state, func(r rune) bool { return r == ',' }) {
		word, err := parse.Count(item)
		if err != nil {
			return nil, fmt.Errorf("--state: %w", err)
		}
		options.State = append(options.State, word)
	}
	base, err := classic.Open(f.name, options)
	if errors.Is(err, classic.ErrUnknownName) {
		return nil, suggest.Unknown("generator", f.name, generatorNames())
	} else if err != nil {
		return nil, err
	}
	if choice, err := device.ParseChoice(f.host.Device); err != nil {
		return nil, err
	} else if !choice.Host && !choice.Auto {
		return nil, fmt.Errorf("%s runs only in Go; use --device host", f.name)
	}
	if base.Unfit() {
		fmt.Fprintf(stderr, "%s is unfit for simulation; it is here for reproducing older work and for teaching\n", f.name)
	}
	return func(stream, substream uint64) (sequence, error) {
		options.Stream, options.Substream = stream, substream
		s, err := f.classicAt(base, options)
		if err != nil {
			return sequence{}, fault.Input(err)
		}
		return sequence{func(u []float64) error { s.Fill(u); return nil }, s.Uint32}, nil
	}, nil
}

func (f *generatorFlags) classicAt(base *classic.Sequence, at classic.Options) (s *classic.Sequence, err error) {
	if f.randomSpacing == "" {
		if s, err = classic.Open(f.name, at); err != nil {
			return nil, err
		}
	} else {
		seed, picked, err := parse.Seed(f.randomSpacing)
		if err != nil || picked {
			return nil, fmt.Errorf("--random-spacing takes an integer, not %.50q", f.randomSpacing)
		}
		var key [32]byte
		for i := range 8 {
			key[i], key[8+i], key[16+i] = byte(seed>>(8*i)), byte(at.Stream>>(8*i)), byte(at.Substream>>(8*i))
		}
		s = base.RandomlySpaced(rand.NewChaCha8(key))
	}
	if f.leapfrog == "" {
		return s, nil
	}
	var worker, workers int
	if _, err := fmt.Sscanf(f.leapfrog+"\n", "%d/%d\n", &worker, &workers); err != nil {
		return nil, fmt.Errorf("--leapfrog takes I/N, as in 0/4, not %.50q", f.leapfrog)
	}
	return s.Leapfrog(worker, workers)
}
