package cli

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/cluster"
	"github.com/tirage-sim/tirage/internal/fault"
	"github.com/tirage-sim/tirage/internal/textfile"
)

// checkOutputs makes sure that each path, if not empty, can be written and is no other file of the command.
func checkOutputs(inputs []string, outputs ...string) error {
	for i, path := range outputs {
		if path == "" {
			continue
		}
		if strings.HasPrefix(path, "-") {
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

var savedHead = regexp.MustCompile(`^\{"format":\d+,"kind":"(\w+)".*?"shard":(\{.*?\})`)

// peek tells a checkpoint or a shard from its first bytes. Other files have no kind.
func peek(path string) (kind string, shard framework.Shard) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return "", shard
	}
	file, err := os.Open(path)
	if err != nil {
		return "", shard
	}
	defer file.Close()
	head := make([]byte, 512)
	n, _ := file.Read(head)
	if m := savedHead.FindSubmatch(head[:n]); m != nil && json.Unmarshal(m[2], &shard) == nil {
		kind = string(m[1])
	}
	return kind, shard
}

// keepsProgress refuses to write over a checkpoint.
func keepsProgress(path string) error {
	if kind, _ := peek(path); kind == "checkpoint" {
		return fault.Inputf("%s is a checkpoint; resume with --checkpoint %[1]s, name another file, or delete it", path)
	}
	return nil
}

// keepsOtherShards refuses to write a shard over another of as many.
func keepsOtherShards(path string, ours framework.Shard) error {
	if kind, theirs := peek(path); kind == "shard" && theirs.Count == ours.Count && theirs.Index != ours.Index {
		return fault.Inputf("%s holds shard %d/%d; give each shard its own file, as in --out part-%s.json",
			path, theirs.Index, theirs.Count, cluster.Placeholder)
	}
	return nil
}
