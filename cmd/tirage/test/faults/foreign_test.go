//go:build linux

package faults

import (
	"regexp"
	"strings"
	"testing"
)

// For all that the host can tell, this plugin is a shell script.
const script = "script = { command = 'sh', args = ['-c', 'echo loading >&2; exec unruly'] }"

func TestAPluginInAnotherLanguageIsHeardAndNotToldOfGo(t *testing.T) {
	l := newLab(t, script)
	for _, command := range []string{"run script --device host", "run script --device host --precision single", "check script -p fault=none -p in=reduce -n 2"} {
		outcome := l.run(strings.Fields(command)...)
		if all := outcome.Stdout + outcome.Stderr; !strings.HasPrefix(outcome.Stderr, "loading\n") || regexp.MustCompile(`\bGo\b|go1`).MatchString(all) {
			t.Errorf("%s:\n%s", command, all)
		}
	}
}

func TestSettingsOfAnotherPluginHostAreIgnored(t *testing.T) {
	l := newLab(t, "")
	l.env = []string{"PLUGIN_CLIENT_CERT=x", "PLUGIN_MULTIPLEX_GRPC=true", "PLUGIN_UNIX_SOCKET_GROUP=no-such-group"}
	l.succeeded(l.run("run", "unruly", "--device", "host", "-n", "2"))
}
