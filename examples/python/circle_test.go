package python_test

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/tirage-sim/tirage/framework"
)

func TestThePluginFindsTheArea(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(".")); err != nil {
		t.Fatal(err)
	}
	generate := exec.Command("/usr/bin/python3", "-m", "grpc_tools.protoc", "-I", "../../proto/tirage/plugin/v1",
		"--python_out="+folder, "--grpc_python_out="+folder, "plugin.proto")
	if output, err := generate.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s\nThis needs Debian's python3-grpcio and python3-grpc-tools.", err, output)
	}
	h, err := framework.Open(framework.Options{Registry: filepath.Join(folder, "models.toml")})
	if err != nil {
		t.Fatal(err)
	}
	defer h.Close()
	r, err := h.Run(t.Context(), framework.Experiment{Model: "circle", Params: []framework.Param{{Name: "radius", Values: "1,2"}}})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range []float64{math.Pi, 4 * math.Pi} {
		if area := r.Configs[i].Estimates["area"]; math.Abs(area.Mean-want) > 4*area.StdError || area.StdError > want/500 {
			t.Errorf("%+v, want %v", area, want)
		}
	}
}
