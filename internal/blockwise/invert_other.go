//go:build !amd64

package blockwise

// Available reports whether this processor can run [Law.Invert].
const Available = false

// Invert needs a processor on which it is [Available].
func (Law) Invert(_, _ *Block, _ int) { panic("blockwise: no vector code for this processor") }
