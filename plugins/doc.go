// Package plugins holds the bundled models, one package each. The inventory has a
// kernel written by hand. The others are generated from the plain Go under internal.
package plugins

//go:generate go run ../internal/translate/generate models ./internal/asianoption ./internal/gammacdf ./internal/integral
