// Package framework is Tirage's host. It runs registered models by name, on an
// OpenCL device or in Go, and owns the random streams and the statistics.
//
// Open a [Host], call [Host.Run] from any number of goroutines, and close it.
// What replication i returns depends only on the [Experiment], never on its
// [Tuning], on shards, on interruptions or on what else the device is doing.
//
// Each model runs in a plugin process, and the OpenCL context in a worker
// process. For the worker and the bundled plugins the host starts the program
// itself again, and takes over before main runs; so keep side effects out of the
// init functions of a program that imports this package.
package framework
