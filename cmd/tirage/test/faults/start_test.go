//go:build linux

package faults

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestPluginsThatDoNotStart(t *testing.T) {
	const sh = "#!/bin/sh\n"
	for name, c := range map[string]struct {
		script, entry string
		status        int
		want          string
	}{
		"missing":          {"", "command = './gone'", 2, "gone is not found; build it"},
		"not on the path":  {"", "command = 'no-such-tirage-plugin'", 2, "is not found"},
		"with its args":    {"", "command = 'sh plugin'", 2, "arguments go in args"},
		"a folder":         {"", "command = './'", 2, "is a folder"},
		"not executable":   {"", "command = './plain'", 2, "not executable; run chmod"},
		"no program":       {"some text\n", "", 2, "no program for this machine"},
		"saved on Windows": {"#!/bin/sh\r\nexec unruly\r\n", "", 2, "line ends"},
		"exits at once":    {sh, "", 1, `gave no handshake \(exit status 0\)`},
		"says why":         {sh + "echo no licence >&2; exit 4", "", 1, `\(exit status 4: no licence\)`},
		"leaves a child":   {sh + "sleep 1000 &", "", 1, "gave no handshake"},
		"rubbish":          {sh + `printf '\033[2J|\377|\000|a\n'; sleep 1000`, "", 1, "it is no Tirage plugin"},
		"floods":           {sh + "yes", "", 1, `printed "y" before the handshake`},
		"floods one line":  {sh + "cat /dev/zero", "", 1, "before the handshake"},
		"prints first":     {sh + "echo Loading; exec unruly", "", 1, `printed "Loading" before the handshake.*standard error`},
		"no socket":        {sh + `echo "1|1|unix|$PLUGIN_UNIX_SOCKET_DIR/none|grpc"; exit 5`, "", 1, "does not answer on the socket"},
		"not gRPC":         {sh + `echo "1|1|unix|$PLUGIN_UNIX_SOCKET_DIR/none|netrpc"; sleep 1000`, "", 1, `must be 1\|1\|unix`},
		"older":            {sh + "FORGE=older exec forger", "", 1, "version 0 and this Tirage version 1; upgrade the plugin"},
		"newer":            {sh + "FORGE=newer exec forger", "", 1, "version 2 and this Tirage version 1; upgrade Tirage"},
		"never prints":     {sh + "sleep 1000", "command = './plugin'\nstart_timeout = '1s'", 1, "did not answer within 1s"},
		"floods errors":    {sh + "yes | head -n 100000 >&2; sleep 1000", "command = './plugin'\nstart_timeout = '1s'", 1, "did not answer within 1s"},
		"never describes":  {sh + "FORGE=mute forger", "command = './plugin'\nstart_timeout = '1s'", 1, "did not answer within 1s"},
		"another checksum": {sh + "touch starts", "command = './plugin'\nsha256 = '" + strings.Repeat("0", 64) + "'", 2, "was not started"},
	} {
		t.Run(name, func(t *testing.T) {
			if c.entry == "" {
				c.entry = "command = './plugin'"
			}
			l := newLab(t, "[models.odd]\n"+c.entry)
			l.write("plugin", c.script)
			l.must(os.WriteFile(filepath.Join(l.folder, "plain"), []byte(sh), 0o644))
			outcome := l.run("run", "odd", "--device", "host")
			if own := map[string]string{"says why": "no licence", "floods errors": "y"}[name]; own != "" {
				outcome = l.without(own, outcome)
			}
			l.failed(outcome, c.status, "odd", c.want)
			if name == "another checksum" && l.starts() > 0 {
				t.Error("it was started")
			}
		})
	}
}

func TestTimeoutCoversTheStart(t *testing.T) {
	l := newLab(t, "odd = { command = 'sleep', args = ['1000'], start_timeout = '1h' }")
	l.failed(l.run("run", "odd", "--device", "host", "--timeout", "200ms"), 1, "odd", "timed out after 200ms")
}

func TestListStartsNoPlugin(t *testing.T) {
	l := newLab(t, "")
	listed := l.succeeded(l.run("list"))
	if !strings.Contains(listed, filepath.Join(l.folder, "models.toml")) || !strings.Contains(listed, "bundled") || l.starts() != 0 {
		t.Errorf("%d starts for:\n%s", l.starts(), listed)
	}
	l.succeeded(l.run("describe", "unruly"))
	if l.starts() != 1 {
		t.Errorf("describe made %d starts", l.starts())
	}
}

// starts is how often unruly has been started.
func (l *lab) starts() int {
	text, err := os.ReadFile(filepath.Join(l.folder, "starts"))
	if err != nil {
		return 0
	}
	return max(strings.Count(string(text), "\n"), 1)
}
