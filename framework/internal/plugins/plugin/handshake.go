package plugin

import (
	"bufio"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	goplugin "github.com/hashicorp/go-plugin"

	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/protocol/wire"
	"github.com/tirage-sim/tirage/internal/system/child"
)

// The host starts a plugin and reads its first line itself, then attaches
// go-plugin. That library's own start hands over the host's standard input,
// waits for ever on a grandchild's pipes, and tells failures apart only in prose.

// foreignSettings are those of a go-plugin host that Tirage itself runs under, such as Nomad.
var foreignSettings = []string{"PLUGIN_CLIENT_CERT", "PLUGIN_MULTIPLEX_GRPC", "PLUGIN_MIN_PORT", "PLUGIN_MAX_PORT", goplugin.EnvUnixSocketGroup}

// environment is what go-plugin's Serve expects.
func environment(inherited []string, sockets string, options Options) []string {
	env := slices.DeleteFunc(inherited, func(setting string) bool {
		name, _, _ := strings.Cut(setting, "=")
		return slices.Contains(foreignSettings, name)
	})
	handshake := wire.Handshake()
	env = append(env,
		handshake.MagicCookieKey+"="+handshake.MagicCookieValue,
		fmt.Sprint("PLUGIN_PROTOCOL_VERSIONS=", wire.Version),
		goplugin.EnvUnixSocketDir+"="+sockets,
	)
	if options.Threads > 0 {
		env = append(env, fmt.Sprint("GOMAXPROCS=", options.Threads))
	}
	return env
}

// socketFolder is private, and short enough for the 104 bytes of a socket's address.
func socketFolder() (folder string, remove func(), err error) {
	if temporary, err := filepath.Abs(os.TempDir()); err == nil && len(temporary) < 54 && !strings.ContainsAny(temporary, "|\n") {
		if folder, remove, err = child.TempFolder(temporary); err == nil {
			return folder, remove, nil
		}
	}
	if folder, remove, err = child.TempFolder("/tmp"); err != nil {
		err = fmt.Errorf("no place for a plugin's socket; set TMPDIR to a writable folder with a short path: %w", err)
	}
	return folder, remove, err
}

var (
	versions  = lazy.Regexp(`^\d\|(\d{1,9})\|`)
	transport = lazy.Regexp(`^1\|\d+\|unix\|([^|]+)\|(grpc|gob)\|*$`)
)

// readHandshake returns the address and the framing that a plugin announces.
func (p *process) readHandshake(stdout *bufio.Reader) (_ net.Addr, framing string, _ error) {
	first, _ := stdout.ReadSlice('\n') // at most the reader's buffer, however much is printed
	if len(first) == 0 {
		return nil, "", fmt.Errorf("%s gave no handshake (%s); a Tirage plugin must print one, as docs/plugin-protocol.md shows", p.name, p.ending("it closed its output"))
	}
	line := strings.TrimSpace(string(first))
	m := versions().FindStringSubmatch(line)
	if m == nil {
		return nil, "", fmt.Errorf("%s printed %.60q before the handshake; it is no Tirage plugin, "+
			"or it must print to standard error until then", p.name, line)
	}
	if theirs, _ := strconv.Atoi(m[1]); theirs != wire.Version {
		mend := "upgrade the plugin"
		if theirs > wire.Version {
			mend = "upgrade Tirage"
		}
		return nil, "", fmt.Errorf("its plugin speaks protocol version %d and this Tirage version %d; %s", theirs, wire.Version, mend)
	}
	m = transport().FindStringSubmatch(line)
	if m == nil {
		return nil, "", fmt.Errorf("the handshake of %s is %.150q, but must be 1|%d|unix|SOCKET|grpc", p.name, line, wire.Version)
	}
	return &net.UnixAddr{Net: "unix", Name: m[1]}, m[2], nil
}
