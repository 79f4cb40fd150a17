package device

import (
	"errors"
	"fmt"
	"strings"
)

// ErrBadAccess matches the crash of a kernel that left its memory.
var ErrBadAccess = errors.New("the kernel made a bad memory access or overflowed its stack")

// killedError is the end of a worker by a signal from outside, for which neither the kernel nor the driver is to blame.
type killedError string

func (e killedError) Error() string { return string(e) }

// killed returns nil unless that is how a stopped worker ended.
func (p *process) killed() error {
	ending := strings.TrimPrefix(p.Ending(), "exit status 2: ") // Go's runtime answers some signals with a dump
	switch signal, _, _ := strings.Cut(ending, ":"); signal {
	case "SIGKILL":
		return killedError("the OpenCL worker was killed (SIGKILL), perhaps for want of memory")
	case "SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2", "SIGXCPU", "SIGXFSZ":
		return killedError("the OpenCL worker was killed (" + signal + ") by another process or a limit of the system")
	}
	return nil
}

// failedStart explains the end of a stopped worker that had not listed its devices.
func (p *process) failedStart() error {
	if err := p.killed(); err != nil {
		return Unusable(err.Error())
	}
	return Unusable("the OpenCL driver crashed while loading (" + p.Ending() + ")")
}

// crash explains the end of a stopped worker to the owner of the job it was running.
func (p *process) crash() error {
	if err := p.killed(); err != nil {
		return err
	}
	evidence := p.Ending()
	switch {
	case strings.Contains(evidence, "SIGFPE"):
		return errors.New("the kernel divided an integer by zero; check its / and % operands")
	case strings.Contains(evidence, "SIGSEGV"), strings.Contains(evidence, "SIGBUS"):
		return fmt.Errorf("%w; look for a wrong index, a large local array or recursion, or run it under Oclgrind", ErrBadAccess)
	case strings.Contains(evidence, "SIGILL"), strings.Contains(evidence, "SIGTRAP"):
		return errors.New("the kernel trapped on undefined behaviour, such as a division by zero or a null pointer")
	}
	return fmt.Errorf("the OpenCL driver crashed on the kernel (%s)", evidence)
}
