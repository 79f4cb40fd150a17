package wire

// Adjoint asks for a second plugin of a model, which adds the derivatives of one estimate to its own estimates.
type Adjoint struct {
	Estimate   string
	Directions [][]Move
}

// Move is how a parameter, or an element counted row by row, changes along a direction.
type Move struct {
	Parameter string
	Element   int
	By        float64
}

// SlopeName is that of the estimate of the derivative along a direction. These follow each other.
func SlopeName(direction int) string { return Indexed("tirage_slope", direction) }

// LostName is that of the estimate of the share of replications whose derivatives the adjoint could not compute.
const LostName = "tirage_lost"
