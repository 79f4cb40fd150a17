package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/compute/device"
	"github.com/tirage-sim/tirage/internal/compute/laws"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

func distCommand() *cobra.Command {
	var params []framework.Param
	var host hostFlags
	type question struct {
		function laws.Function
		points   []float64
	}
	var questions []question
	cmd := &cobra.Command{
		Use:   "dist NAME",
		Short: "Evaluate a distribution, one value a line",
		Long:  "Evaluate a distribution, one value a line, in the order of the flags. The distributions, with their defaults:\n" + listLaws(),
		Example: `  tirage dist normal --quantile=0.025,0.975
  tirage dist poisson -p mean=50 --cdf=40..60:10 --device opencl
  tirage dist discrete -p values=1,2,5 -p weights=3,1,1 --density=1,2,5`,
		Args: arguments(1, 1),
		RunE: func(cmd *cobra.Command, args []string) error {
			law, err := newLaw(args[0], params)
			if err != nil {
				return fault.Input(err)
			}
			if questions == nil {
				return fault.Inputf("say what to compute: --quantile, --cdf, --survival or --density")
			}
			evaluate, done, err := evaluator(cmd, law, host.Device)
			if err != nil {
				return err
			}
			defer done()
			var all []float64
			for _, q := range questions {
				values, err := evaluate(q.function, q.points)
				if errors.Is(err, laws.ErrHostOnly) {
					return fault.Input(err)
				} else if err != nil {
					return err
				}
				all = append(all, values...)
			}
			for _, x := range all {
				fmt.Fprintln(cmd.OutOrStdout(), parse.Format(x))
			}
			return nil
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	addParams(flags, &params, "set `NAME=VALUE`")
	for _, f := range laws.Functions() {
		flags.Func(string(f), "the "+string(f)+" at `POINTS`: a list or a range", func(text string) error {
			points, err := extendedNumbers(text)
			questions = append(questions, question{f, points})
			if err != nil {
				return err
			}
			return laws.CheckPoints(f, points)
		})
	}
	host.addDevice(flags, "host")
	return cmd
}

func listLaws() string {
	var text strings.Builder
	for _, family := range laws.Families() {
		fmt.Fprintf(&text, "\n  %-17s", family.Name)
		for _, p := range family.Parameters {
			value := parse.Format(p.Default)
			if p.List {
				value = "LIST"
			}
			fmt.Fprintf(&text, " %s=%s", p.Name, value)
		}
	}
	return text.String()
}

func newLaw(name string, params []framework.Param) (laws.Law, error) {
	given := map[string][]float64{}
	for _, p := range params {
		values, err := extendedNumbers(p.Values)
		if err != nil {
			return laws.Law{}, fmt.Errorf("%s: %w", p.Name, err)
		}
		if given[p.Name] != nil {
			return laws.Law{}, fmt.Errorf("%s is set twice", p.Name)
		}
		given[p.Name] = values
	}
	return laws.New(name, given)
}

// extendedNumbers is parse.Numbers with inf and -inf, for bounds and points.
func extendedNumbers(text string) ([]float64, error) {
	const most = 1 << 20
	var all []float64
	for item := range strings.SplitSeq(text, ",") {
		numbers, err := parse.Numbers(item, most)
		if x, bad := strconv.ParseFloat(strings.TrimSpace(item), 64); bad == nil && math.IsInf(x, 0) {
			numbers, err = []float64{x}, nil
		}
		all = append(all, numbers...)
		if err != nil {
			return nil, err
		} else if len(all) > most {
			return nil, fmt.Errorf("there are over %d values; give fewer", most)
		}
	}
	return all, nil
}

// evaluator returns the law's functions on the named device.
func evaluator(cmd *cobra.Command, law laws.Law, name string) (evaluate func(laws.Function, []float64) ([]float64, error), done func(), err error) {
	choice, err := device.ParseChoice(name)
	if err != nil || choice.Host {
		return law.OnHost, func() {}, err
	}
	d, err := device.Open(cmd.Context(), device.Options{Index: choice.Index})
	if choice.Auto && errors.Is(err, device.ErrNone) {
		return law.OnHost, func() {}, nil
	} else if err != nil {
		return nil, nil, err
	}
	if !d.Double {
		fmt.Fprintln(cmd.ErrOrStderr(), device.SingleNotice(d))
	}
	return func(f laws.Function, points []float64) ([]float64, error) {
		values, err := law.OnDevice(cmd.Context(), d, f, points, laws.Options{Single: !d.Double})
		if choice.Auto && errors.Is(err, laws.ErrHostOnly) {
			return law.OnHost(f, points)
		}
		return values, err
	}, d.Close, nil
}
