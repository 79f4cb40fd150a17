package ir

import "github.com/tirage-sim/tirage/internal/input/lazy"

var notInNames = lazy.Regexp(`[^A-Za-z0-9_]+|^[^A-Za-z]+`)

// Identifier drops what a name cannot have on every back end, which may leave nothing.
func Identifier(name string) string { return notInNames().ReplaceAllString(name, "") }
