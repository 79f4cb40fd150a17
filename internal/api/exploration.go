package api

// Explored tells how an exploration went. The result's one configuration is the model as it is set, without the uncertainty.
type Explored struct {
	Inputs       []string `json:"inputs"`
	Draws        int      `json:"draws"`        // of the inputs that were simulated; Result.Skipped has those that the model refused
	Each         uint64   `json:"each"`         // replications of a draw
	Replications uint64   `json:"replications"` // in all

	// Undefined says, by estimate, why it has no exploration.
	Undefined map[string]string `json:"undefined,omitempty"`

	// Trends are those of the chosen estimate.
	Trends []Trend `json:"trends,omitempty"`
}

// Exploration is how the true value of an estimate varies with uncertain inputs, without the simulation's own noise.
type Exploration struct {
	Overall Estimate   `json:"overall"` // its mean over the inputs
	Spread  [2]float64 `json:"spread"`  // its central range, which holds a share Confidence of its values

	// Indices are by input, and missing if the estimate does not vary with any.
	Indices map[string]Indices `json:"indices,omitempty"`

	Doubtful string `json:"doubtful,omitempty"` // why these figures may mislead, if they may
}

// Indices are Sobol's shares of the variance: that which an input causes alone, and with its interactions.
type Indices struct {
	First Estimate `json:"first"`
	Total Estimate `json:"total"`
}

// Trend is the mean of an estimate where an uncertain parameter is near each of some values, whatever the others are.
type Trend struct {
	Name   string     `json:"name"`
	Values []Value    `json:"values"`
	Means  []Estimate `json:"means"`
}
