package wire

// The outputs and estimates that an adjoint has after those of its model.
const (
	// LostName is 1 for a replication that has no slopes, since its tapes were too short or a slope was not finite. They are then 0.
	LostName = "tirage_lost"
	// SlopeArray has a row for each output of the estimate, with its slope along each direction.
	SlopeArray = "tirage_slope"
)

// SlopeName is that of the estimate of the slope along a direction.
func SlopeName(direction int) string { return Indexed(SlopeArray, direction) }

// The data that an adjoint's plans have for its kernel. That finds the slopes by the numbers of the plan
// that the directions move, and multiplies them by a sparse matrix with a row for each direction.
const (
	SizesDatum   = "Tirage_sizes"   // how many outputs are wanted, directions there are, and numbers move
	SeedsDatum   = "Tirage_seeds"   // the places of those outputs among all
	PlacesDatum  = "Tirage_places"  // where each real datum starts among those numbers, or -1
	RowsDatum    = "Tirage_rows"    // where each row starts among the entries, and where the last ends
	ColumnsDatum = "Tirage_columns" // of the entries
	EntriesDatum = "Tirage_entries"

	// MaxMoving limits the numbers that move.
	MaxMoving = 3 << 12
)
