package cli

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/cluster"
	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/parse"
	"github.com/tirage-sim/tirage/internal/notice"
)

// hostFlags are the options of the host.
type hostFlags struct{ framework.Options }

func (f *hostFlags) addRegistry(flags *pflag.FlagSet) {
	flags.StringVar(&f.Registry, "registry", "", "read models from `FILE` instead of ./models.toml")
}

func (f *hostFlags) addDevice(flags *pflag.FlagSet, fallback string) {
	flags.StringVar(&f.Device, "device", fallback, "device `D`: auto, host, opencl or opencl:INDEX")
}

func (f *hostFlags) addAll(flags *pflag.FlagSet) {
	f.addDevice(flags, "auto")
	flags.IntVar(&f.Threads, "threads", 0, "use at most `N` cores (default all, or those that Slurm grants)")
	f.addRegistry(flags)
}

func (f *hostFlags) open(notices io.Writer) (*framework.Host, error) {
	return f.openWith(notice.Lasting(notices))
}

// openWith is for a host that serves many commands, each of which gives its own notices.
func (f *hostFlags) openWith(notices io.Writer) (*framework.Host, error) {
	options := f.Options
	options.Notices = notices
	if options.Threads == 0 {
		options.Threads = cluster.GrantedCores(os.Getenv)
	}
	return framework.Open(options)
}

// addSettings adds the flags of the settings that pass a test.
func addSettings(flags *pflag.FlagSet, d *settings.Draft, wanted func(settings.Setting) bool) {
	flags.SortFlags = false
	for _, s := range settings.All() {
		set := func(text string) error { return s.Set(d, text) }
		switch {
		case !wanted(s):
		case s.Switch:
			flags.BoolFunc(s.Name, s.Usage, set)
		case len(s.Name) == 1:
			flags.FuncP(s.Name, s.Name, s.Usage, set)
		default:
			flags.Func(s.Name, s.Usage, set)
		}
	}
}

func named(names ...string) func(settings.Setting) bool {
	return func(s settings.Setting) bool { return slices.Contains(names, s.Name) }
}

func addParams(flags *pflag.FlagSet, params *[]framework.Param, usage string) {
	flags.FuncP("param", "p", usage, func(text string) error {
		p, err := settings.Param(text)
		*params = append(*params, p)
		return err
	})
}

func addCount(flags *pflag.FlagSet, to *uint64, name, short, usage string) {
	flags.FuncP(name, short, usage, func(text string) (err error) {
		*to, err = parse.Count(text)
		return err
	})
}

// studySource adds the flags that say what to run to a command, and later reads
// the study from them and the command's one argument.
type studySource func(cmd *cobra.Command) (read func(argument string) (*settings.Study, error))

// fromFlags is the source of `run`: the argument is a model.
func fromFlags(cmd *cobra.Command) func(string) (*settings.Study, error) {
	d := new(settings.Draft)
	addParams(cmd.Flags(), &d.Params, "set `NAME=VALUE`; a list (80,90) or a range (50..61, 90..110:5) compares configurations")
	addSettings(cmd.Flags(), d, func(settings.Setting) bool { return true })
	return func(model string) (*settings.Study, error) {
		if strings.EqualFold(filepath.Ext(model), ".toml") {
			return nil, fault.Inputf("%s is a file, not a model's name; give a study to `tirage study`, and a registry to --registry", model)
		}
		d.Model = model
		return settings.Single(*d), nil
	}
}

// fromFile is the source of `study`: the argument is a study file.
func fromFile(cmd *cobra.Command) func(string) (*settings.Study, error) {
	d := new(settings.Draft)
	addSettings(cmd.Flags(), d, func(s settings.Setting) bool { return s.Tuning })
	return func(path string) (*settings.Study, error) { return settings.LoadStudy(path, d.Tuning) }
}
