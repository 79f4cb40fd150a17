// Package faults runs the command line against plugins and kernels that
// misbehave. It has only tests, and they read /proc, so they need Linux.
package faults
