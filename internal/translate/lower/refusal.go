package lower

import (
	"fmt"

	"github.com/tirage-sim/tirage/internal/translate/ir"
)

// Refusal is Go that has no translation.
type Refusal struct {
	Place, Reason string
	// Unsound means that the Go back end would give wrong results too.
	Unsound bool
	// Bug means that the translator broke down, and that the Go is not to blame.
	Bug bool
}

func (r *Refusal) Error() string { return r.Place + ": " + r.Reason }

// Recovered makes an error of what a translation has panicked with, having come to a
// place in the author's code. That is a *Refusal, unless it was stopped by its context.
func Recovered(cause any, place string) error {
	switch cause := cause.(type) {
	case *Refusal:
		return cause
	case ir.Stop:
		if cause.Err != nil {
			return cause.Err
		}
		return &Refusal{Place: place, Reason: "translating it would take too long; nest its loops and calls less deeply, " +
			"and use indexes in place of pointers that change within loops"}
	}
	return &Refusal{Place: place, Bug: true, Reason: fmt.Sprintf("the translator failed here (%.200q); please report that, with the model", fmt.Sprint(cause))}
}

// refuse does not return.
func (l *lowerer) refuse(format string, args ...any) {
	panic(&Refusal{Place: l.source.Place(l.pos), Reason: fmt.Sprintf(format, args...)})
}

// refuseNew is for what a later Go has added to the language.
func (l *lowerer) refuseNew(what string) {
	l.refuse("it uses %s, which this version of Tirage cannot translate; write it as Go 1.26 would need", what)
}

func sharedWrite(place string, lenient bool) *Refusal {
	if lenient {
		return &Refusal{Place: place, Reason: "it may change Params, Streams or a variable of a package; change a local copy"}
	}
	return &Refusal{Place: place, Unsound: true, Reason: "it changes Params, Streams or a variable of a package, " +
		"which all replications share while they run side by side; change a local copy"}
}
