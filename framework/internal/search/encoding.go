package search

import "slices"

const readingSize = 5

// Pack writes each trial as its state and, if it is measured, its readings. Checkpoints store this form.
func Pack(trials []Trial) (numbers []float64) {
	for _, t := range trials {
		if numbers = append(numbers, float64(t.State)); t.State != Measured {
			continue
		}
		for _, r := range slices.Concat([]Reading{t.Cost, t.Lag}, t.Slack) {
			doubt := 0.0
			if r.Constant {
				doubt = 2
			} else if r.Doubted {
				doubt = 1
			}
			numbers = append(numbers, r.Mean, r.StdError, r.Blur, float64(r.Freedom), doubt)
		}
	}
	return numbers
}

// Unpack undoes Pack, and reports whether the numbers are those of so many trials with so many bounds.
func Unpack(numbers []float64, count, bounds int) (trials []Trial, whole bool) {
	for len(numbers) > 0 {
		t, size := Trial{State: State(numbers[0])}, 1
		if t.State == Measured {
			if size += (2 + bounds) * readingSize; len(numbers) < size {
				return nil, false
			}
			var readings []Reading
			for x := range slices.Chunk(numbers[1:size], readingSize) {
				readings = append(readings, Reading{Mean: x[0], StdError: x[1], Blur: x[2], Freedom: uint64(x[3]), Doubted: x[4] > 0, Constant: x[4] == 2})
			}
			t.Cost, t.Lag, t.Slack = readings[0], readings[1], readings[2:]
		}
		trials, numbers = append(trials, t), numbers[size:]
	}
	return trials, len(trials) == count
}
