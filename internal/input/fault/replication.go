package fault

// Replication is a failure that lies in one replication of one configuration.
type Replication struct {
	Config int
	Index  uint64
	Err    error
}

func (r Replication) Error() string { return r.Err.Error() }
func (r Replication) Unwrap() error { return r.Err }
