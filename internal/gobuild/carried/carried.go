// Package carried holds the source that the binary carries, for building models.
package carried

import "io/fs"

// Source has some of the module's files, by their paths. Only the module's root package can embed them, so it sets this.
var Source fs.FS
