package cli

import (
	"bufio"
	"cmp"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/suggest"
	"github.com/tirage-sim/tirage/rngapi/sobol"
)

// pointFlags make `rng draw` print Sobol' points in place of a generator's numbers.
type pointFlags struct {
	kind                   string
	dimensions, scrambling uint64
	unscrambled            bool
}

func (f *pointFlags) add(flags *pflag.FlagSet) {
	f.dimensions = 1
	flags.StringVar(&f.kind, "points", "random", "`KIND`: random, or sobol for Sobol' points, one a line")
	addCount(flags, &f.dimensions, "dimensions", "", "sobol: `D` coordinates in a point (default 1)")
	addCount(flags, &f.scrambling, "scrambling", "", "sobol: scrambling `K` of the seed, from 0")
	flags.BoolVar(&f.unscrambled, "unscrambled", false, "sobol: the plain points, of which the first is all zeros")
}

// wanted reports whether the flags ask for Sobol' points, and refuses those that would be ignored.
func (f *pointFlags) wanted(flags *pflag.FlagSet) (bool, error) {
	refuse := func(reason string, names ...string) error {
		for _, name := range names {
			if flags.Changed(name) {
				return fault.Inputf("--%s %s", name, reason)
			}
		}
		return nil
	}
	switch strings.ToLower(f.kind) {
	case "random":
		return false, refuse("is for Sobol' points; add --points sobol", "dimensions", "scrambling", "unscrambled")
	case "sobol":
		err := refuse("is for generators; Sobol' points follow from --seed and --scrambling",
			"generator", "state", "stream", "substream", "interleave", "raw", "leapfrog", "random-spacing")
		if f.unscrambled {
			err = cmp.Or(err, refuse("changes nothing in unscrambled points; drop it or --unscrambled", "seed", "scrambling"))
		}
		return true, err
	}
	return false, fault.Input(suggest.Unknown("kind of points", f.kind, []string{"random", "sobol"}))
}

// print writes the first n points, with commas between their coordinates.
func (f *pointFlags) print(stdout, stderr io.Writer, generator *generatorFlags, n uint64) error {
	choice, err := device.ParseChoice(generator.host.Device)
	switch {
	case err != nil:
		return fault.Input(err)
	case !choice.Host && !choice.Auto:
		return fault.Inputf("Sobol' points are printed by Go alone; drop --device")
	case f.dimensions < 1 || f.dimensions > sobol.MaxDimensions:
		return fault.Inputf("--dimensions is %d; give 1 to %d", f.dimensions, sobol.MaxDimensions)
	case n > sobol.MaxPoints:
		return fault.Inputf("-n is %d, but there are only 2^32 Sobol' points", n)
	}
	set, err := sobol.New(int(f.dimensions))
	if err != nil {
		return err
	}
	if !f.unscrambled {
		seed, err := parseSeed(cmp.Or(generator.seed, "0"), stderr)
		if err != nil {
			return err
		}
		set = set.Scrambled(seed, f.scrambling)
	}
	out := bufio.NewWriter(stdout)
	var line []byte
	for index := range n {
		line = line[:0]
		for d := range set.Dimensions() {
			line = append(strconv.AppendFloat(line, set.Coordinate(uint32(index), d), 'g', -1, 64), ',')
		}
		line[len(line)-1] = '\n'
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}
