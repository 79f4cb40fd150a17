package search

import "slices"

const readingSize = 5

// Form says what each measured trial of an evaluation has.
type Form struct {
	Bounds, Terms int
	Second        bool
}

// Pack writes each trial as its state and, if it is measured, its readings and terms. Checkpoints store this.
func (f Form) Pack(trials []Trial) (numbers []float64) {
	for _, t := range trials {
		numbers = append(numbers, float64(t.State))
		if t.State != Measured {
			continue
		}
		readings := slices.Concat([]Reading{t.Cost, t.Lag}, t.Slack)
		if f.Second {
			readings = append(readings, t.Second)
		}
		for _, r := range readings {
			doubt := 0.0
			if r.Constant && r.Doubted {
				doubt = 2
			} else if r.Doubted {
				doubt = 1
			}
			numbers = append(numbers, r.Mean, r.StdError, r.Blur, float64(r.Freedom), doubt)
		}
		numbers = append(numbers, t.Terms...)
	}
	return numbers
}

// Unpack undoes Pack, and reports whether the numbers are those of so many trials.
func (f Form) Unpack(numbers []float64, count int) (trials []Trial, whole bool) {
	end := 1 + (2+f.Bounds)*readingSize
	if f.Second {
		end += readingSize
	}
	for len(numbers) > 0 {
		t, size := Trial{State: State(numbers[0])}, 1
		if t.State == Measured {
			if size = end + f.Terms; len(numbers) < size {
				return nil, false
			}
			var readings []Reading
			for x := range slices.Chunk(numbers[1:end], readingSize) {
				readings = append(readings, Reading{Mean: x[0], StdError: x[1], Blur: x[2], Freedom: uint64(x[3]), Doubted: x[4] > 0, Constant: x[4] == 2})
			}
			t.Cost, t.Lag, t.Slack, t.Terms = readings[0], readings[1], slices.Clip(readings[2:2+f.Bounds]), append(t.Terms, numbers[end:size]...)
			if f.Second {
				t.Second = readings[2+f.Bounds]
			}
		}
		trials, numbers = append(trials, t), numbers[size:]
	}
	return trials, len(trials) == count
}
