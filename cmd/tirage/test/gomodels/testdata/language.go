// Package language uses what the random programs do not.
package language

import (
	"errors"
	"slices"

	"github.com/tirage-sim/tirage/events"
	"github.com/tirage-sim/tirage/rngapi"
)

type money float64

type Params struct {
	Long    int         `default:"5" range:"[1, 8]"`
	Clamped int         `default:"9" range:"[0, 9]"`
	Rate    money       `default:"1.5"`
	Sizes   []int       `default:"[2, 0, 3]"`
	Grid    [][]float64 `default:"[[1, 2], [3, 4]]"`

	names  []string
	spare  *tank
	unused map[int]int
}

type Streams struct{ Half, B *rngapi.Stream }

type Outputs struct {
	Default, Pointers, Closures, Copies, Order, Data, Streams, Library float64
	Counts                                                             [14]float64
}

type tank struct{ level money }

type plant struct {
	tank
	backup *tank
}

var squares [6]int

func init() {
	for i := range squares {
		squares[i] = i * i
	}
}

func Prepare(p *Params, _ *rngapi.Stream) error {
	p.Clamped -= 20
	p.names, p.spare, p.unused = []string{"x", "y", "x", "z"}, &tank{7}, map[int]int{}
	return nil
}

func (t *tank) fill(by ...money) (level money, err error) {
	for _, x := range by {
		t.level += x * 0.1
	}
	if level = t.level; level > 0.3 {
		return 0, errors.New("overflow")
	}
	return
}

func newPlant() *plant { return &plant{backup: new(tank)} }

func next(n *int) int { *n++; return *n }

func Replicate(p *Params, s *Streams, out *Outputs) {
	out.Default = float64(p.Clamped)
	out.Counts[s.B.Int(0, 13)]++

	a, b := newPlant(), plant{}
	var fullest *tank
	for range p.Long {
		chosen := &a.tank
		if s.Half.Uniform() < 0.5 {
			chosen = &b.tank
		} else if s.B.Uniform() < 0.3 {
			chosen = a.backup
		}
		if _, err := chosen.fill(money(s.B.Uniform()), p.Rate); err != nil {
			out.Pointers += 10
		}
		if fullest == nil || chosen.level > fullest.level {
			fullest = chosen
		}
	}
	if out.Pointers += float64(fullest.level); fullest == &a.tank {
		out.Pointers += 100
	}

	total := 0.0
	step := func(x float64) float64 { total += x; return total }
	if s.Half.Uniform() < 0.5 {
		step = func(x float64) float64 { total *= x; return -1 }
	}
	out.Closures = step(2) + step(s.B.Uniform()) + total

	grid := [2][3]int{{1, s.B.Int(0, 9), 3}}
	before := grid
	for i, row := range grid {
		grid[1][i] = 5
		out.Copies += float64(row[0] + row[1])
	}
	if grid == before || before[1] != [3]int{} {
		out.Copies = -1
	}

	n, slots := 0, [4]int{}
	slots[n] = next(&n)
	out.Order = float64(n + 10*next(&n) + 100*slots[1])

	k := s.B.Int(0, 3)
	if p.names[k] == p.names[0] && p.names[k] != "y" {
		out.Data = float64(p.spare.level) + p.Grid[k/2][1]
	}
	out.Data += float64(squares[k] + p.Sizes[k%len(p.Sizes)])

	stream := s.B
	if k == 1 {
		stream = s.Half
		s.B.RewindSubstream()
	}
	out.Streams = stream.Uniform() + float64(s.Half.Uint64()>>12) + s.B.Uniform()

	sample := make([]float64, p.Long)
	s.Half.Fill(sample)
	slices.Sort(sample)
	var room [16]events.Entry[tank]
	calendar := events.NewCalendar(room[:])
	for i, x := range sample[k%p.Long:] {
		calendar.Schedule(float64(s.B.Int(0, 2)), tank{money(x) + money(i)})
	}
	for calendar.Len() > 0 {
		time, t := calendar.Next()
		out.Library = 2*out.Library + time + float64(t.level) + slices.Max(sample)
	}
}
