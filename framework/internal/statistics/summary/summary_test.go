package summary

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"
)

// columns makes n values of each of two outputs of two slots, all skewed and correlated.
func columns(n int) (Values, [][]float64) {
	random, v := rand.New(rand.NewPCG(1, 2)), Values{Data: make([]float64, 4*n), Count: n, BlockStride: Block, ColumnStride: n}
	for i := range n {
		common := random.ExpFloat64()
		for column := range 4 {
			v.Data[column*n+i] = 100 + float64(column+1)*common + random.ExpFloat64()
		}
	}
	return v, [][]float64{v.Data[:n], v.Data[n : 2*n], v.Data[2*n : 3*n], v.Data[3*n:]}
}

// summarised pushes the blocks in aligned batches of at most so many.
func summarised(t *testing.T, s *Shape, v Values, most int) Node {
	moments, thirds := s.Summarise(v), make([]float64, v.Blocks()*len(s.Triples))
	copy(thirds, s.Thirds(v, min(v.Blocks(), ExactBlocks)))
	tree := Tree{Shape: s}
	var forest []Node
	for block := 0; block < v.Blocks(); {
		size := most
		for block%size != 0 || block+size > v.Blocks() {
			size /= 2
		}
		var batch []Node
		for range size {
			batch = append(batch, Node{
				Index: uint64(block), N: uint64(len(v.Column(block, 0))),
				Moments: moments[block*s.Size():][:s.Size()], Thirds: thirds[block*len(s.Triples):][:len(s.Triples)],
			})
			block++
		}
		node, err := tree.Collapse(batch)
		if err == nil {
			forest, err = tree.Push(forest, node)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	total, err := tree.Total(forest)
	if err != nil {
		t.Fatal(err)
	}
	return total
}

func TestMomentsMatchTheValuesUnderAnyBatches(t *testing.T) {
	s := NewShape(2, 2, [][]int{{0, 1}}, nil)
	// Past the exact blocks the third moment is itself an estimate.
	for n, tolerance := range map[int]float64{3: 1e-9, 257: 1e-9, 5003: 1e-9, ExactBlocks * Block: 1e-9, 1_000_003: 0.15} {
		v, all := columns(n)
		total := summarised(t, s, v, 1)
		if other := summarised(t, s, v, 32); !reflect.DeepEqual(total, other) {
			t.Errorf("n = %d: batches change the bits", n)
		}
		x := make([]float64, n)
		for i := range x {
			x[i] = 2*(all[2][i]-all[0][i]) - 0.5*(all[3][i]-all[1][i])
		}
		series, weights := s.Difference(1, []int{0, 1}), []float64{2, -0.5}
		if got, want := s.Variance(total, series, weights), stat.Variance(x, nil); !scalar.EqualWithinRel(got, want, 1e-11) {
			t.Errorf("n = %d: variance %v, want %v", n, got, want)
		}
		if got, want := s.Third(total, series, weights), math.Abs(float64(n)*stat.Moment(3, x, nil)); !scalar.EqualWithinRel(got, want, tolerance) {
			t.Errorf("n = %d: third moment %v, want %v", n, got, want)
		}
	}
}

func TestAConstantHasAnExactMeanAndNoSpread(t *testing.T) {
	s, v := NewShape(1, 1, [][]int{{0}}, nil), Values{Data: make([]float64, 1001), Count: 1001, BlockStride: Block}
	for i := range v.Data {
		v.Data[i] = 0.1
	}
	if total := summarised(t, s, v, 2); !reflect.DeepEqual(total.Moments, Doubles{0.1, 0}) || total.Thirds[0] != 0 {
		t.Errorf("%+v", total)
	}
}

func TestThirdsStayUnknownOnceAPartLacksThem(t *testing.T) {
	tree := Tree{Shape: NewShape(1, 1, [][]int{{0}}, nil)}
	forest := []Node{{N: Block, Moments: Doubles{1, 2}}}
	merged, err := tree.Push(forest, Node{Index: 1, N: Block, Moments: Doubles{3, 4}, Thirds: Doubles{5}})
	if err != nil || len(merged) != 1 || merged[0].Thirds != nil || merged[0].Moments[0] != 2 || forest[0].Moments[0] != 1 {
		t.Errorf("%v: %+v from %+v", err, merged, forest)
	}
}
