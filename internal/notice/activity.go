package notice

// Activity is what one experiment is doing.
type Activity struct {
	Name, Stage string
	Done, Total float64 // replications of all its configurations; 0 until it is ready

	// The baseline's chosen estimate so far, if Estimate names one.
	Estimate        string
	Mean, HalfWidth float64
}

// Watcher is a writer that also shows what is going on.
type Watcher interface {
	// Watching reports whether anybody looks; if not, Show need not be called.
	Watching() bool

	// Show is given the experiments that have not ended, and none once all have.
	Show([]Activity)
}

// Watcher returns the board's writer if it is watching, and otherwise nil.
func (b *Board) Watcher() Watcher {
	if w, ok := b.to.(Watcher); ok && w.Watching() {
		return w
	}
	return nil
}
