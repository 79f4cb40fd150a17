package api

import (
	"github.com/tirage-sim/tirage/internal/protocol/wire"
)

// Study is experiments that run side by side on the host's device.
type Study struct {
	Experiments []Experiment

	// Independent gives each experiment its own range of streams. Otherwise each
	// gets the numbers that it would get alone.
	Independent bool
}

// Shard is one of Count parts of a study, counted from 0. The zero Shard is the whole.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// RunOptions add to a run without changing its results. The functions are called one at a time.
type RunOptions struct {
	// Shard runs one part. Store it with [Results.WriteFile] for [Host.Merge].
	Shard Shard

	// Checkpoint is a file in which progress is saved: at the start, every few
	// seconds, and when the run ends for any reason. If it exists, the run goes on from it.
	Checkpoint string

	// Progress is told the replications done and in all, several times a second.
	Progress func(done, total float64)

	// Samples gets every replication's outputs, in the model's order, and must not
	// keep the slice. An error fails that experiment.
	Samples func(experiment, config int, replication uint64, outputs []float64) error

	// Failed is told of a failure at once, while the other experiments go on.
	Failed func(experiment int, err error)

	extras Extras
}

// Extras are the options of a run that only Tirage's own commands can set.
type Extras struct {
	// Lean lets a large sweep leave Result.Configs blank, since they take far more memory than the
	// run itself. The results must then be read only through Result.Config, WriteJSON and WriteFile.
	Lean bool

	// Named is told how to find the scenario of an experiment's configuration, before any of its samples.
	Named func(experiment int, name func(config int) string)

	Trial *Trial
}

// ExtrasOf returns those of some options, to read or to set.
func ExtrasOf(options *RunOptions) *Extras { return &options.extras }

// Trial is what the model checker asks of the run of one experiment.
// Such a run keeps to the lanes that it was given, since the checker compares them with one lane itself.
type Trial struct {
	// Fence names an array that gets copies of Fill on both sides.
	Fence string
	Fill  float64

	// Source, if set, is run in place of the kernel's own.
	Source string

	// The host fills these in.
	Kernel *wire.Kernel // as the model declares it
	Arrays []string     // that the kernel gets
	InGo   bool         // the plugin is written in Go
}
