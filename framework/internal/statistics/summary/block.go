package summary

// Values are the outputs of Count replications.
type Values struct {
	Data                      []float64
	Count                     int
	BlockStride, ColumnStride int
}

// Blocks is the number of blocks; the last may be short.
func (v Values) Blocks() int { return int(Blocks(uint64(v.Count))) }

// Column returns one column of one block.
func (v Values) Column(block, column int) []float64 {
	return v.Data[block*v.BlockStride+column*v.ColumnStride:][:min(Block, v.Count-block*Block)]
}

// At returns one column of one replication.
func (v Values) At(replication, column int) float64 {
	return v.Column(replication/Block, column)[replication%Block]
}

// Summarise returns the moments of each block in turn, with the very operations
// of kernels/tirage/summarise.cl.
func (s *Shape) Summarise(v Values) []float64 {
	moments := make([]float64, 0, v.Blocks()*s.Size())
	deviations := make([][Block]float64, len(s.Series))
	for block := range v.Blocks() {
		for i, columns := range s.Series {
			moments = append(moments, v.deviate(block, columns, &deviations[i]))
		}
		for _, pair := range s.Pairs {
			moments = append(moments, dot(&deviations[pair[0]], &deviations[pair[1]]))
		}
	}
	return moments
}

// deviate returns the mean of a series in a block, and stores its deviations, with 0 past the block's end.
func (v Values) deviate(block int, columns [2]int, deviations *[Block]float64) (mean float64) {
	x := deviations[:copy(deviations[:], v.Column(block, columns[0]))]
	if columns[1] >= 0 {
		for k, y := range v.Column(block, columns[1]) {
			x[k] -= y
		}
	}
	clear(deviations[len(x):])
	return centre(x)
}

// centre subtracts the mean and returns it. Summing the distances from the
// first value makes the mean of a constant exact.
func centre(x []float64) float64 {
	var sums [8]float64
	shift := x[0]
	for i, value := range x {
		sums[i&7] += value - shift
	}
	mean := shift + total(sums)/float64(len(x))
	for i := range x {
		x[i] -= mean
	}
	return mean
}

func dot(a, b *[Block]float64) float64 {
	var sums [8]float64
	for i := range Block {
		sums[i&7] += float64(a[i] * b[i])
	}
	return total(sums)
}

func total(s [8]float64) float64 {
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}
