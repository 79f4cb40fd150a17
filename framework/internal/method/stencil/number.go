package stencil

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tirage-sim/tirage/framework/internal/design"
	"github.com/tirage-sim/tirage/framework/internal/running/sweep"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/notice"
	"github.com/tirage-sim/tirage/internal/protocol/param"
)

// Number is one that derivatives are taken by.
type Number struct {
	sweep.Number

	// Mirror, if set, is the other place of a symmetric matrix, which moves with it.
	Mirror *sweep.Number

	// Diagonal marks those of such a matrix, which the model may well hold fixed.
	Diagonal bool
}

// DefaultStep is 1% of the number's size, and leaves room for two steps in a narrow range.
func (n Number) DefaultStep(config int) float64 {
	low, high := n.Bounds()
	switch value := n.Value(config); {
	case n.Whole():
		return 1
	case value != 0:
		return min(math.Abs(value)/100, (high-low)/4)
	}
	return min(1, high-low) / 100
}

// Symmetric pairs the places of each symmetric matrix that the model will not take with one place changed.
// Where both places are among the numbers, it keeps the one in the lower triangle.
func Symmetric(ctx context.Context, d *design.Design, numbers []sweep.Number) (all []Number, err error) {
	matrices, asked := map[string][]sweep.Number{}, map[string]bool{}
	for _, n := range numbers {
		if _, known := matrices[n.Of]; !known {
			if matrices[n.Of], err = boundToSymmetry(ctx, d, n); err != nil {
				return nil, err
			}
		}
		asked[n.Name] = true
	}
	for _, n := range numbers {
		matrix := matrices[n.Of]
		if matrix == nil {
			all = append(all, Number{Number: n})
			continue
		}
		switch mirror := &matrix[mirrored(n.Element, matrix)]; {
		case mirror.Element == n.Element:
			all = append(all, Number{Number: n, Diagonal: true})
		case mirror.Element < n.Element || !asked[mirror.Name]:
			all = append(all, Number{Number: n, Mirror: mirror})
		}
	}
	return all, nil
}

func side(matrix []sweep.Number) int { return int(math.Sqrt(float64(len(matrix)))) }

func mirrored(element int, matrix []sweep.Number) int {
	return element%side(matrix)*side(matrix) + element/side(matrix)
}

// boundToSymmetry returns all numbers of the matrix that a number belongs to, if it is such a one.
func boundToSymmetry(ctx context.Context, d *design.Design, of sweep.Number) ([]sweep.Number, error) {
	if of.Type != param.Matrix {
		return nil, nil
	}
	matrix, err := d.Sweep.Numbers(of.Of)
	asymmetric := func(n sweep.Number) bool {
		return n.Value(d.Baseline) != matrix[mirrored(n.Element, matrix)].Value(d.Baseline)
	}
	if a := d.Sweep.Array(slices.Index(d.Model.Parameters.Names(), of.Of)); err != nil || a.Columns < 2 || a.Columns != a.Rows() || slices.ContainsFunc(matrix, asymmetric) {
		return nil, err
	}
	if _, err = NewMove(ctx, d, d.Baseline, Number{Number: matrix[side(matrix)]}, 0); errors.Is(err, fault.ErrBadInput) {
		return matrix, nil
	}
	return nil, err
}

// At is sweep.Sweep.At for numbers that may have mirrors.
func At(centre sweep.Sweep, numbers []Number, points [][]float64) (sweep.Sweep, error) {
	var names []string
	values := make([][]float64, len(points))
	for i, n := range numbers {
		for _, place := range n.Places() {
			names = append(names, place.Name)
			for k, point := range points {
				values[k] = append(values[k], point[i])
			}
		}
	}
	return centre.At(names, values)
}

// Places are the number and any mirror.
func (n Number) Places() []sweep.Number {
	if n.Mirror == nil {
		return []sweep.Number{n.Number}
	}
	return []sweep.Number{n.Number, *n.Mirror}
}

// NoteFixed says that some numbers have no derivatives, if there are any.
func NoteFixed(d *design.Design, names []string) {
	if names != nil {
		d.Model.Notices.Once(notice.Input, fmt.Sprintf("Model %s takes no change to %s, so there is no derivative by that", d.Definition.Model, Some(names)))
	}
}

// Some lists the first few of some names.
func Some(names []string) string {
	if len(names) > 4 {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:3], ", "), len(names)-3)
	}
	return strings.Join(names, ", ")
}
