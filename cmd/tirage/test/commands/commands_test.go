// Package commands_test runs the command line through the scripts in testdata.
package commands_test

import (
	"os"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/clitest"
)

func TestMain(m *testing.M) { clitest.Main(m, nil) }

func TestScripts(t *testing.T) {
	examples, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	cache, err := os.UserCacheDir()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("POCL_CACHE_DIR", os.Getenv("POCL_CACHE_DIR"))
			env.Setenv("SHARED_CACHE", cache) // for a script that builds a model, which takes a minute with an empty one
			env.Setenv("EXAMPLES", examples+"/../../../../examples")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// status N ARGS... runs tirage, which must end with that exit status.
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				err := ts.Exec("tirage", args[1:]...)
				if exit, ok := err.(interface{ ExitCode() int }); !ok || strconv.Itoa(exit.ExitCode()) != args[0] {
					ts.Fatalf("ended with %v, want exit status %s", err, args[0])
				}
			},
		},
	})
}
