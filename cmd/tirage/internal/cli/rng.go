package cli

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"os"
	"os/signal"
	"strconv"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/input/fault"
)

func rngCommand() *cobra.Command {
	return family("rng", "Draw from a generator, or test it", drawCommand(), testCommand())
}

// dieOnSignals is for commands with nothing to save, which may be busy or blocked on a pipe.
func dieOnSignals(cmd *cobra.Command) {
	if !serving(cmd) {
		signal.Reset(os.Interrupt, syscall.SIGTERM)
	}
}

// drawsOutput is unbuffered, and tells when its reader has left. A server's own standard output is for its protocol.
func drawsOutput(cmd *cobra.Command) io.Writer {
	if serving(cmd) {
		return cmd.OutOrStdout()
	}
	signal.Ignore(syscall.SIGPIPE)
	return os.Stdout
}

func drawCommand() *cobra.Command {
	const mostInterleaved = 1 << 12
	var generator generatorFlags
	var points pointFlags
	var stream, substream uint64
	var n, interleave uint64 = 10, 1
	var raw bool
	cmd := &cobra.Command{
		Use:   "draw",
		Short: "Print uniforms or Sobol' points, one a line, or raw words for a test battery",
		Example: `  tirage rng draw --generator mrg31k3p --stream 3 --substream 5 -n 6
  tirage rng draw --generator philox4x32 --seed 42 -n 1e6 --device opencl
  tirage rng draw --points sobol --dimensions 3 --seed 42 -n 8
  tirage rng draw --raw --interleave 16 | dieharder -g 200 -d 0`,
		Args: arguments(0, 0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			dieOnSignals(cmd)
			if wanted, err := points.wanted(cmd.Flags()); err != nil {
				return err
			} else if wanted {
				return unlessReaderLeft(points.print(drawsOutput(cmd), cmd.ErrOrStderr(), &generator, n))
			}
			choice, _ := device.ParseChoice(generator.host.Device)
			switch {
			case interleave < 1 || interleave > mostInterleaved:
				return fault.Inputf("--interleave is %d; give 1 to %d", interleave, mostInterleaved)
			case raw && !choice.Host && !choice.Auto:
				return fault.Inputf("raw words come from Go alone; drop --device")
			case raw && (serving(cmd) || term.IsTerminal(int(os.Stdout.Fd()))):
				return fault.Inputf("raw words are binary; pipe them into a program or a file")
			case raw && !cmd.Flags().Changed("n"):
				n = math.MaxUint64
			}
			open, done, err := generator.open(cmd.Context(), cmd.ErrOrStderr())
			if err != nil {
				return err
			}
			defer done()
			sequences := make([]sequence, interleave)
			for i := range sequences {
				if sequences[i], err = open(stream, substream+uint64(i)); err != nil {
					return err
				}
			}
			return unlessReaderLeft(draw(drawsOutput(cmd), sequences, n, raw))
		},
	}
	flags := cmd.Flags()
	generator.add(flags)
	addCount(flags, &stream, "stream", "", "stream `K`, from 0")
	addCount(flags, &substream, "substream", "", "substream `J`, from 0")
	addCount(flags, &n, "n", "n", "`N` numbers (default 10; without end for --raw)")
	addCount(flags, &interleave, "interleave", "", "take one number in turn from each of `M` consecutive substreams")
	flags.BoolVar(&raw, "raw", false, "write little-endian 32-bit words; a generator with fewer bits, such as mrg31k3p, fills the top ones")
	points.add(flags)
	return cmd
}

// unlessReaderLeft drops the error of a closed pipe: a reader that has had enough is no failure.
func unlessReaderLeft(err error) error {
	if errors.Is(err, syscall.EPIPE) {
		return nil
	}
	return err
}

// draw writes n numbers, taking the sequences in turn.
func draw(w io.Writer, sequences []sequence, n uint64, raw bool) error {
	width := len(sequences)
	var text []byte
	var uniforms []float64
	for n > 0 {
		count := int(min(n, uint64((1<<18)/width*width)))
		rows := (count + width - 1) / width
		if uniforms == nil && !raw {
			uniforms = make([]float64, rows*width)
		}
		for i := 0; i < width && !raw; i++ {
			if err := sequences[i].fill(uniforms[i*rows:][:rows]); err != nil {
				return err
			}
		}
		text = text[:0]
		for row := range rows {
			for i := range min(width, count-row*width) {
				if raw {
					text = binary.LittleEndian.AppendUint32(text, sequences[i].word())
				} else {
					text = append(strconv.AppendFloat(text, uniforms[i*rows+row], 'g', -1, 64), '\n')
				}
			}
		}
		if _, err := w.Write(text); err != nil {
			return err
		}
		n -= uint64(count)
	}
	return nil
}
