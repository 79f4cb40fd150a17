package wire

// The plugins that Tirage builds from a model's Go source use the standard
// library alone, so that they build offline and in seconds. They send the
// protocol's messages as gobs on one connection, each behind one of these heads.
// Gob matches fields by name, so fields may be added here too, but not renamed.

// Call is followed by its request, unless the method is Describe.
type Call struct {
	ID     uint64
	Method string

	// Of a request to describe.
	Adjoint *Adjoint
	Rows    map[string]uint32
}

// Answer is followed by its response, unless there is a problem.
type Answer struct {
	ID      uint64
	Problem string
	Refused bool // the problem is bad input
}
