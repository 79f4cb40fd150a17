package cluster

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/fault"
	"github.com/tirage-sim/tirage/internal/input/textfile"
	"github.com/tirage-sim/tirage/internal/system/child"
)

// maxShards is Slurm's default for the jobs that a whole cluster may hold.
const maxShards = 10_000

// The files in a submission's folder.
const (
	partFile       = "part-" + Placeholder + ".json"
	partPattern    = "part-*.json"
	checkpointFile = "checkpoint-" + Placeholder + ".json"
	resultsFile    = "results.json"
	mergeLog       = "merge.log"
	clusterFile    = "cluster" // where the jobs went, if not to the local cluster
)

// Submission is a study in shards, with a folder for its files. What has been
// done is read from those files and from Slurm's queue; there is no other record.
type Submission struct {
	Study   framework.Study
	Shards  int
	Folder  string // by default named after the study and the number of shards
	Request Request

	TaskFlags, MergeFlags []string // for the tirage commands of the jobs

	program, workingFolder string
	realFolder             string // absolute and without links
	runID                  string
	made                   []string // the folders that Open made, deepest first
	lock                   *os.File
	slurm                  slurm
}

// Open checks the submission, makes its folder if need be, and keeps other submissions out of it.
// Call Close whether or not it fails.
func (s *Submission) Open() (err error) {
	if s.Shards < 1 || s.Shards > maxShards {
		return fault.Inputf("give --shards N, with N from 1 to %d", maxShards)
	}
	if strings.Contains(s.Folder, Placeholder) {
		return fault.Inputf("all shards share the folder %s; take %s out of its name", s.Folder, Placeholder)
	}
	if err := s.Request.check(); err != nil {
		return err
	}
	definition, err := json.Marshal(s.Study) // without the tuning, which may change between submissions
	if err != nil {
		return fault.Input(err)
	}
	s.runID = digest(fmt.Sprintf("%d %s", s.Shards, definition))
	s.Folder = filepath.Clean(cmp.Or(s.Folder, "tirage-"+s.runID))
	if s.program, err = child.Self(); err != nil {
		return err
	}
	if s.workingFolder, err = os.Getwd(); err != nil {
		return err
	}
	if err := s.takeFolder(); err != nil {
		return fault.Inputf("cannot use the folder %s: %w; name another with --dir", s.Folder, err)
	}
	return nil
}

func digest(text string) string { return fmt.Sprintf("%.5x", sha256.Sum256([]byte(text))) }

func (s *Submission) takeFolder() (err error) {
	for folder := s.Folder; absent(folder) && folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		s.made = append(s.made, folder)
	}
	if err := os.MkdirAll(s.Folder, 0o777); err != nil {
		return err
	}
	if s.lock, err = os.Open(s.Folder); err != nil {
		return err
	}
	// Some cluster file systems have no locks, and then we do without.
	if errors.Is(syscall.Flock(int(s.lock.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		s.made = nil
		return errors.New("another `tirage submit` is sending jobs for it right now")
	}
	if s.realFolder, err = realPath(s.Folder, s.workingFolder); err != nil {
		return err
	}
	names, err := s.lock.Readdirnames(0)
	if err != nil {
		return err
	}
	parts := s.Parts()
	for _, name := range names {
		if isPart, _ := filepath.Match(partPattern, name); isPart && !slices.Contains(parts, s.path(name)) {
			return fmt.Errorf("it holds %s, which is none of these %d shards", name, s.Shards)
		}
	}
	if cluster, err := os.ReadFile(s.path(clusterFile)); err == nil {
		s.slurm.cluster = strings.TrimSpace(string(cluster))
	}
	return textfile.CheckWritable(s.Results())
}

// realPath follows the working folder's links first, since ".." leads out of where they point.
func realPath(path, workingFolder string) (string, error) {
	if !filepath.IsAbs(path) {
		path = workingFolder + string(filepath.Separator) + path
	}
	return filepath.EvalSymlinks(path)
}

func absent(path string) bool {
	_, err := os.Lstat(path)
	return errors.Is(err, fs.ErrNotExist)
}

// Close lets go of the folder, and removes a new one that came to no use. It may be called twice.
func (s *Submission) Close() {
	for _, folder := range s.made {
		_ = os.Remove(folder) // only if it is empty
	}
	s.made = nil
	_ = s.lock.Close()
}

func (s *Submission) path(name string) string { return filepath.Join(s.Folder, name) }

func (s *Submission) forEachShard(name string) []string {
	paths := make([]string, s.Shards)
	for i := range paths {
		paths[i] = s.path(forShard(name, i))
	}
	return paths
}

// Parts are the files that the shards end with.
func (s *Submission) Parts() []string { return s.forEachShard(partFile) }

// Checkpoints are the files that the shards resume from.
func (s *Submission) Checkpoints() []string { return s.forEachShard(checkpointFile) }

// Results is the place for the whole run's results, unless the user names another.
func (s *Submission) Results() string { return s.path(resultsFile) }

// Unfinished names the shards that have left no part, if there are any.
func (s *Submission) Unfinished() error {
	var shards []int
	for i, path := range s.Parts() {
		if absent(path) {
			shards = append(shards, i)
		}
	}
	if shards == nil {
		return nil
	}
	return fmt.Errorf("shard %s of %d did not finish; the logs in %s say why, and the same command submits only what is missing",
		ranges(shards), s.Shards, s.Folder)
}
