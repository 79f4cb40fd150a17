package api

// What searches, sensitivities and gradients add to a result.

// Search tells how a search went. The result's Configs are its finalists, in its order of
// preference, with estimates from replications that had no part in finding them.
type Search struct {
	// Method is "race" if every configuration of a finite space was simulated, and else "evolution",
	// "least squares" for a match, or "descent" along the derivatives of an adjoint.
	Method       string `json:"method"`
	Replications uint64 `json:"replications"`     // spent in all, with those of the finalists
	Tried        int    `json:"tried"`            // configurations simulated; an evolution may count one twice
	Starts       int    `json:"starts,omitempty"` // of any method but a race
	FinalN       uint64 `json:"final_n"`          // replications planned for each finalist

	// Guaranteed means that Selection.Set holds the best of the whole space with the experiment's
	// confidence. It takes a race that has SetAside nothing for want of budget. Otherwise that
	// set speaks only of the finalists, and a better configuration may exist.
	Guaranteed bool `json:"guaranteed"`
	SetAside   int  `json:"set_aside,omitempty"`

	OnBound  []string  `json:"on_bound,omitempty"` // where the answer lies at an end of its range
	Progress []Point   `json:"progress"`           // the leader's objective by the replications spent; these are biased in its favour
	Around   []Profile `json:"around,omitempty"`
}

// Profile is the objective along one parameter or element through a search's answer.
type Profile struct {
	Name        string     `json:"name"`
	Values      []Value    `json:"values"`
	Differences []Estimate `json:"differences"`       // from the answer, at each value
	Outside     []bool     `json:"outside,omitempty"` // an estimate is past its bound there
	Bounded     []Bounded  `json:"bounded,omitempty"`
}

// Bounded is an estimate that SubjectTo bounds, at each value of a profile.
type Bounded struct {
	Name      string     `json:"name"`
	Limit     float64    `json:"limit"`
	Estimates []Estimate `json:"estimates"`
}

// Calibration answers Match.
type Calibration struct {
	Squares    []float64    `json:"squares"`              // each configuration's sum of squared residuals; -1 if one is undefined
	Residuals  []Residual   `json:"residuals"`            // of Selection.Best
	Parameters []Determined `json:"parameters,omitempty"` // the reals that a search has varied
}

// Residual is an estimate less its target.
type Residual struct {
	Name   string  `json:"name"`
	Target float64 `json:"target"`
	Estimate
}

// Determined says how well the targets of a match determine a number, to first order.
// Its error comes from the misfit that is left, and from the sample that it was fitted to.
type Determined struct {
	Name     string     `json:"name"`
	Value    float64    `json:"value"`
	StdError float64    `json:"std_error"`
	CI       [2]float64 `json:"ci"`

	// Undetermined means that any value of its range may fit as well. CI is then that range, and StdError 0.
	Undetermined bool `json:"undetermined,omitempty"`
}

// Sensitivity is the derivatives of an estimate by one number, from finite differences on
// common random numbers. Their intervals cover the sampling error; a step that adds more is doubted.
type Sensitivity struct {
	Step float64 `json:"step"`
	// OneSided is "forward" or "backward" if the other side is out of the parameter's
	// range or refused by the model. Two steps to that side are then used.
	OneSided string     `json:"one_sided,omitempty"`
	First    Derivative `json:"first"`
	Second   Derivative `json:"second"`
}

// Derivative is an estimate of one.
type Derivative struct {
	Estimate
	Doubtful string `json:"doubtful,omitempty"` // why the interval may be far too narrow, if it may
}

// Slope is one derivative of a gradient.
type Slope struct {
	Derivative
	Method string `json:"method"` // "adjoint" or "difference"

	// A difference has a step, as a [Sensitivity] does, and the reason why the adjoint would not do.
	Step     float64 `json:"step,omitempty"`
	OneSided string  `json:"one_sided,omitempty"`
	Reason   string  `json:"reason,omitempty"`

	// Difference is this derivative less the baseline's. It is paired if both come from the adjoint.
	Difference *Difference `json:"difference,omitempty"`
}
