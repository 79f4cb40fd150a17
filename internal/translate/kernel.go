package translate

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/translate/analyse"
	"github.com/tirage-sim/tirage/internal/translate/emit"
	"github.com/tirage-sim/tirage/internal/translate/ir"
	"github.com/tirage-sim/tirage/internal/translate/lower"
	"github.com/tirage-sim/tirage/internal/translate/pack"
)

const (
	// maxArrayElements limits the local arrays of one replication, which lie on a work item's stack.
	maxArrayElements = 1 << 17
	// maxNesting leaves a few of the 256 levels of braces that a compiler of OpenCL C allows.
	maxNesting = 250
	// maxWork is the budget of a translation: some seconds, in which Go would have made many replications.
	maxWork = 20 << 30
)

// translate leaves a kernel, or the reason why there is none.
func (m *Model) translate(ctx context.Context) error {
	err := m.writeKernel(ir.NewBudget(ctx, maxWork))
	refusal, refused := errors.AsType[*lower.Refusal](err)
	switch {
	case !refused:
		return err
	case refusal.Unsound:
		return fault.Input(err)
	}
	m.untranslated, m.kernel, m.usedInputs = refusal, fmt.Sprintf("%s.\n#error %v\n", wire.TranslatedMark, err), nil
	return nil
}

func (m *Model) writeKernel(budget *ir.Budget) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = lower.Recovered(cause, m.source.Place(m.Replicate.Pos()))
		}
	}()
	lowered, err := m.lowerKnownGo(budget)
	if err != nil {
		return err
	}
	if m.slopes != nil {
		m.differentiate(lowered)
	}
	analyse.Clean(lowered.Program)
	exact := analyse.ExactOutputs(lowered.Program)
	analyse.ForLanes(lowered.Program)
	if err := lowered.Trespass(); err != nil {
		return err
	}
	for _, name := range exact {
		if m.slopes == nil && !lowered.MayOutgrow && m.Weight == "" && slices.Contains(m.Outputs, name) && m.Totals[name] == nil && !slices.Contains(m.exact, name) {
			m.exact = append(m.exact, name)
		}
	}
	return m.print(lowered)
}

func (m *Model) print(lowered *lower.Lowered) error {
	used, counted, elements := readBy(lowered.Program), map[*ir.Var]bool{}, 0
	var largest *ir.Stmt
	for s := range ir.All(lowered.Root) {
		if s.Kind == ir.Forget && s.Var.Class == ir.Local && !counted[s.Var] {
			elements, counted[s.Var] = elements+s.Var.Length, true
			if largest == nil || s.Var.Length > largest.Var.Length {
				largest = s
			}
		}
	}
	for _, input := range lowered.Inputs {
		if used[input.Var] || lowered.Checked[input.Var] || m.slopes != nil && slices.Contains(m.slopes.packed, input.Var) {
			m.usedInputs = append(m.usedInputs, input)
		}
	}
	refuse := func(format string, args ...any) error {
		return &lower.Refusal{Place: m.source.Place(m.Replicate.Pos()), Reason: fmt.Sprintf(format, args...)}
	}
	if elements > maxArrayElements {
		return &lower.Refusal{Place: m.source.Place(largest.Pos), Reason: fmt.Sprintf(
			"its local arrays hold %d numbers, and a device has room for %d; use smaller ones", elements, maxArrayElements)}
	}
	if deepest, depth := ir.Deepest(lowered.Root); depth > maxNesting {
		return &lower.Refusal{Place: m.source.Place(deepest.Pos), Reason: fmt.Sprintf(
			"its branches nest %d deep, where each case of a switch lies within the last, and a device's compiler allows %d; look values up in an array", depth, maxNesting)}
	}
	if len(m.usedInputs) > wire.MaxData/2 {
		return refuse("it reads %d prepared fields, over the limit of %d; put those of a kind in an array", len(m.usedInputs), wire.MaxData/2)
	}
	unit := emit.NewUnit()
	unit.Replicate(lowered.Program, m.source)
	if m.slopes != nil || RunsPrinted {
		m.printed = m.printGo(lowered)
	} else if together, alike := analyse.Together(lowered.Program); together != nil {
		unit.Together(together, m.source, analyse.Copies, alike)
	}
	guard := ""
	if !slices.ContainsFunc(m.usedInputs, func(input lower.Input) bool { return input.InInterface() }) {
		lowered.Types = nil
	}
	m.noRoom = unfit(lowered)
	if m.noRoom != "" {
		guard = wire.NoRoomGuard(m.noRoom)
	}
	if lowered.MayOutgrow {
		guard += wire.MayOutgrowMark
	}
	m.kernel = fmt.Sprintf("%s from package %s. DO NOT EDIT.\n// The replication is here twice: for one lane, and then for several.\n%s%v",
		wire.TranslatedMark, m.pkg.Types.Name(), guard, unit)
	if len(m.kernel) > wire.MaxKernel {
		return refuse("its kernel would be over %d MiB; call its largest functions from fewer places", wire.MaxKernel>>20)
	}
	m.lowered = lowered
	return nil
}

// unfit lists what may keep a configuration from the kernel, or is empty.
func unfit(lowered *lower.Lowered) string {
	var reasons []string
	if reason := noRoom(lowered.Room); reason != "" {
		reasons = append(reasons, reason)
	}
	if lowered.Types != nil {
		reasons = append(reasons, "an interface in its prepared data holds a type that is generic, local, or made only by another module; declare a type of your own for it")
	}
	if lowered.Lenient {
		reasons = append(reasons, "its prepared data has a NaN; use a number or a bool in its place")
	}
	return strings.Join(reasons, ". Or ")
}

// noRoom says why the slices of some configurations have no room in a kernel, or is empty.
func noRoom(room lower.Room) string {
	var names []string
	for _, size := range room.Sizes {
		name := size.Name
		if end := strings.LastIndex(name, "_count"); end > 0 && size.Form == pack.Length {
			name = "the lengths in " + name[:end]
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if names == nil {
		return ""
	}
	return fmt.Sprintf("%s: it makes a slice, and a kernel has room for it only up to a limit of %d on %s; keep to that, or use an array",
		room.Place, room.Most, strings.Join(names, ", "))
}
