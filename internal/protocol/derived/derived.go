// Package derived is what the translator tells a plugin about its model, by way of generated code.
package derived

// Facts are those that model.Spec has no place for.
type Facts struct {
	Captions []Caption
	Rows     []Rows
	Weight   string // the output that is the replication's likelihood ratio, if any
	Tallies  []Tally
	Adjoint  *Adjoint

	Refusal, NoRoom string   // why there is no kernel, and why it cannot take some configurations
	Processes       bool     // it uses package events/process
	Followed        []string // the tallies that have a course over simulated time

	// Pointers to the variables of the author's packages that each function may use, by their names.
	OfPrepare, OfReplicate, OfEstimates map[string]any

	// The rest is for a model with code that was not translated, which may change what its replications share.
	Unseen  bool              // it has a kernel, but a prepared interface may hold a type that this does not know
	Places  map[string]string // where Replicate is likeliest to change each of those variables, and each "p.field"
	Suspect string            // one of these that it has a statement to change
	Foreign bool              // it uses a package whose variables are not listed
}

// Caption is how a report speaks of an output.
type Caption struct{ Output, Label, Unit string }

// Rows says what the elements of an array of outputs stand for: the rows of a parameter, or some labels.
type Rows struct {
	Output, Parameter string
	Labels            []string
}

// Tally names a tally, or an array of them, and its outputs.
type Tally struct{ Name, Sum, Weight, Count string }

// Adjoint is of a model whose replications also yield derivatives.
type Adjoint struct {
	Moving []string // the data of a plan that its kernel has slopes by
	Jumps  []Jump
}

// Jump is a place where some outputs may jump as some data of a plan move.
type Jump struct {
	Place         string
	Data, Outputs []string
}
