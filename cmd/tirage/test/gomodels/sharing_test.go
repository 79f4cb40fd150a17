package gomodels

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/tirage-sim/tirage/framework"
)

// routes sends X from Prepare to Replicate in several ways, one of them through a package that it may not import.
const routes = `package m

import (
	"os"
	"strconv"
	"sync"

	"example.com/m/lib"
	"github.com/tirage-sim/tirage/rngapi"
)

type Params struct {
	Route string  'default:"field" choices:"field,variable,package,interface,once,sum,file,write,late,process"'
	X     float64 'default:"1"'
	Y     float64 'default:"0"'
	x     []float64
	from  interface{ get() float64 }
}
type Streams struct{ U *rngapi.Stream }
type Outputs struct{ X float64 }

var (
	variable, behind, first, sum float64
	once                         sync.Once
)

type getter struct{}

func (getter) get() float64 { return behind }

func Prepare(p *Params, _ *rngapi.Stream) (err error) {
	p.x, p.from = []float64{p.X}, getter{}
	switch p.Route {
	case "variable":
		variable = p.X
	case "package":
		lib.Set(p.X)
	case "interface":
		behind = p.X
	case "once":
		once.Do(func() { first = p.X })
		p.x[0] = first
	case "sum":
		sum += p.X
		p.x[0] = sum
	case "file":
		text, _ := os.ReadFile(FILE)
		p.x[0], err = strconv.ParseFloat(string(text), 64)
	case "process":
		p.x[0] = float64(os.Getpid())
	}
	return err
}

func Replicate(p *Params, s *Streams, out *Outputs) {
	switch out.X = p.x[0]; p.Route {
	case "variable":
		out.X = variable
	case "package":
		out.X = lib.Get()
	case "interface":
		out.X = p.from.get()
	case "write":
		lib.Raise(p.x)
	case "late":
		once.Do(func() { first = p.X })
		out.X = first
	}
}
`

func TestConfigurationsDoNotReachEachOther(t *testing.T) {
	folder := t.TempDir()
	source := strings.NewReplacer("'", "`", "FILE", strconv.Quote(filepath.Join(folder, "data"))).Replace(routes)
	write(t, folder, "go.mod", "module example.com/m\n\ngo 1.26\n")
	write(t, folder, "m.go", source)
	write(t, folder, "lib/internal/store/store.go", "package store\n\nvar X float64\n")
	write(t, folder, "lib/lib.go", `package lib

import "example.com/m/lib/internal/store"

func Set(x float64) { store.X = x }
func Get() float64  { return store.X }
func Raise(x []float64) {
	x[0]++
}
`)
	h := open(t, "host")
	run := func(route, xs, ys string) (means []float64, err error) {
		params := []framework.Param{{Name: "route", Values: route}, {Name: "x", Values: xs}, {Name: "y", Values: ys}}
		r, err := h.Run(t.Context(), framework.Experiment{Model: folder, Params: params, N: 1000})
		for i := 0; err == nil && i < len(r.Configs); i++ {
			means = append(means, r.Configs[i].Estimates["x"].Mean)
		}
		return means, err
	}
	for _, c := range []struct {
		route, xs, ys string
		want          []float64
		refusal       string
	}{
		{route: "variable", xs: "1,2,0", ys: "0", want: []float64{1, 2, 0}},
		{route: "package", xs: "1,2,0", ys: "0", want: []float64{1, 2, 0}},
		{route: "interface", xs: "1,2,0", ys: "0", want: []float64{1, 2, 0}},
		{route: "once", xs: "4", ys: "0,1", want: []float64{4, 4}},
		{route: "once", xs: "5", ys: "0", want: []float64{5}},
		{route: "once", xs: "1,2", ys: "0", refusal: "it keeps first from one to the next"},
		{route: "late", xs: "6", ys: "0,1", want: []float64{6, 6}},
		{route: "late", xs: "1,2", ys: "0", refusal: "from one to the next"},
		{route: "sum", xs: "1", ys: "0,1", refusal: "it keeps sum from one to the next"},
		{route: "write", xs: "1", ys: "0", refusal: "lib.go:8: it changes Params, Streams or a variable of a package"},
	} {
		got, err := run(c.route, c.xs, c.ys)
		if !slices.Equal(got, c.want) || !strings.Contains(fmt.Sprint(err), c.refusal) {
			t.Errorf("%+v: %v, %v", c, got, err)
		}
	}

	for _, want := range []float64{3, 4} {
		write(t, folder, "data", fmt.Sprint(want))
		if got, err := run("file", "1", "0"); !slices.Equal(got, []float64{want}) {
			t.Errorf("with %v in the file: %v, %v", want, got, err)
		}
	}

	old, err := run("process", "1", "0")
	write(t, folder, "m.go", source+"\nconst edited = true\n")
	if _, again := run("field", "1", "0"); err != nil || again != nil {
		t.Fatal(err, again)
	}
	process, _ := os.FindProcess(int(old[0]))
	for deadline := time.Now().Add(time.Minute); process.Signal(syscall.Signal(0)) == nil; time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the plugin of the old source still runs")
		}
	}
}
