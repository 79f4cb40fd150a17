package device

import "sync"

// spare holds reads that are no longer needed. Fresh memory must be cleared, and
// is slow the first time it is touched.
var spare sync.Pool

// Recycle lets a later job overwrite one of an Output's reads.
func Recycle(read []byte) {
	if cap(read) > 0 {
		spare.Put(&read)
	}
}

// room is aligned for any Number, and its contents are undefined.
func room(size int) []byte {
	if old, ok := spare.Get().(*[]byte); ok {
		if size <= cap(*old) && size > cap(*old)/2 {
			return (*old)[:size]
		} else if size < cap(*old) {
			spare.Put(old)
		}
	}
	return Bytes(make([]float64, (size+7)/8))[:size]
}
