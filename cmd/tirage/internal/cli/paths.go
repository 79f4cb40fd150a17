package cli

import (
	"os"
	"path/filepath"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/cluster"
	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/envelope"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/lazy"
	"github.com/tirage-sim/tirage/internal/input/textfile"
)

var flagLike = lazy.Regexp(`^-[a-z-]+$`)

// checkOutputs makes sure that each path, if not empty, can be written and is no other file of the command.
func checkOutputs(inputs []string, outputs ...string) error {
	for i, path := range outputs {
		if path == "" {
			continue
		}
		if flagLike().MatchString(path) {
			return fault.Inputf("a file's name is missing before %s; if that is the name, write ./%[1]s", path)
		}
		for _, other := range append(inputs[:len(inputs):len(inputs)], outputs[:i]...) {
			if other != "" && sameFile(path, other) {
				return fault.Inputf("%s is named twice, and one use would overwrite the other; give each file its own name", path)
			}
		}
		if err := textfile.CheckWritable(path); err != nil {
			return err
		}
	}
	return nil
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	if firstErr == nil && secondErr == nil {
		return os.SameFile(first, second) && first.Mode().IsRegular()
	}
	a, firstErr = filepath.Abs(a)
	b, secondErr = filepath.Abs(b)
	return firstErr == nil && secondErr == nil && a == b
}

// keepsWork refuses to write over a checkpoint or a shard.
func keepsWork(path string) error {
	if kind, _ := envelope.Peek(path); kind != "" {
		return fault.Inputf("%s is a %s, whose work would be lost; name another file, or delete it", path, kind)
	}
	return nil
}

// keepsOtherWork lets a shard replace an earlier try, even one at another split.
// But a launcher that offers 0/1 is more likely retrying one task of several.
func keepsOtherWork(path string, ours framework.Shard, fromLauncher bool) error {
	kind, theirs := envelope.Peek(path)
	if kind != envelope.Shard || ours.Count == 0 {
		return keepsWork(path)
	}
	if theirs.Count == ours.Count && theirs.Index != ours.Index {
		return fault.Inputf("%s holds shard %d/%d; give each shard its own file, as in --out part-%s.json",
			path, theirs.Index, theirs.Count, cluster.Placeholder)
	}
	if fromLauncher && ours.Count == 1 && theirs.Count > 1 {
		return fault.Inputf("%s holds shard %d/%d, and this would be 0/1; to run one task again, write --shard auto/%[3]d", path, theirs.Index, theirs.Count)
	}
	return nil
}
