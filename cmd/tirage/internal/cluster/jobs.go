package cluster

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/tirage-sim/tirage/cmd/tirage/internal/settings"
	"github.com/tirage-sim/tirage/framework"
)

// batchJob is one call of sbatch, which reads the script from its standard input.
type batchJob struct {
	options []string
	script  string
	unset   []string // variables that sbatch would take for options
}

// Jobs are named tirage-FOLDER-RUN-ROLE, by which a later submission knows them
// in the queue. The role of an array is the shard that its task 0 stands for.
const mergeRole = "merge"

func (s *Submission) folderPrefix() string { return "tirage-" + digest(s.realFolder) + "-" }
func (s *Submission) runPrefix() string    { return s.folderPrefix() + s.runID + "-" }

func (s *Submission) job(role, log string, requested []string, command string) batchJob {
	return batchJob{
		// Of two like options the last wins, so the user may change only the first three.
		options: slices.Concat([]string{"--parsable", "--requeue", "--open-mode=append"}, requested,
			[]string{"--ntasks=1", "--job-name=" + s.runPrefix() + role, "--output=" + s.logPattern(log)}),
		script: fmt.Sprintf("#!/bin/sh\ncd %s || exit\nexec %s %s\n", words(s.workingFolder), words(s.program), command),
	}
}

// logPattern keeps sbatch from expanding the folder's name. A backslash in it turns
// off the expansion of %a as well, so then the tasks of an array share one log.
func (s *Submission) logPattern(name string) string {
	if strings.Contains(s.realFolder, `\`) {
		return strings.ReplaceAll(s.realFolder, `\`, `\\`) + "/" + strings.ReplaceAll(name, "%a", "all")
	}
	return strings.ReplaceAll(s.realFolder, "%", "%%") + "/" + name
}

// words quotes for a script. Empty quotes around a line break keep sbatch from
// seeing a directive after it or a DOS line end in it.
func words(list ...string) string {
	return strings.ReplaceAll(settings.ShellWords(list...), "\n", "''\n''")
}

// arrays run the shards, given in order, with task numbers below the limit.
func (s *Submission) arrays(shards []int, limit int) (jobs []batchJob) {
	what := append([]string{"run"}, settings.Arguments(s.Study.Experiments[0])...)
	if path, _ := s.studyFile(); path != "" {
		what = []string{"study", undashed(path)}
	}
	command := words(slices.Concat(what, s.TaskFlags, []string{"--checkpoint", s.path(checkpointFile), "--out", s.path(partFile)})...)
	for len(shards) > 0 {
		offset := shards[0] / limit * limit
		var tasks []int
		for ; len(shards) > 0 && shards[0] < offset+limit; shards = shards[1:] {
			tasks = append(tasks, shards[0]-offset)
		}
		index, log := "$SLURM_ARRAY_TASK_ID", "part-%a.log"
		if offset > 0 {
			index, log = fmt.Sprintf("$((%d + SLURM_ARRAY_TASK_ID))", offset), fmt.Sprintf("part-%d+%%a.log", offset)
		}
		j := s.job(strconv.Itoa(offset), log, s.Request.forTasks(), fmt.Sprintf(`%s --shard "%s/%d"`, command, index, s.Shards))
		j.options = append(j.options, "--array="+ranges(tasks))
		jobs = append(jobs, j)
	}
	return jobs
}

// merge still lacks its dependency.
func (s *Submission) merge() batchJob {
	command := words(append([]string{"merge"}, s.MergeFlags...)...) + " " + words(undashed(s.Folder)) + "/" + partPattern
	j := s.job(mergeRole, mergeLog, s.Request.forMerge(), command)
	j.unset = taskVariables
	return j
}

// after makes a job follow others however they end. With afterok, one failed task
// would leave the merge job pending for ever; this way it runs and names what is missing.
func after(ids []string) string { return "--dependency=afterany:" + strings.Join(ids, ":") }

// undashed keeps a path from being read as a flag.
func undashed(path string) string {
	if strings.HasPrefix(path, "-") {
		return "./" + path
	}
	return path
}

// ranges writes ascending numbers as in "0-3,7".
func ranges(numbers []int) string {
	var items []string
	for i := 0; i < len(numbers); i++ {
		item := strconv.Itoa(numbers[i])
		first := i
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		if i > first {
			item += "-" + strconv.Itoa(numbers[i])
		}
		items = append(items, item)
	}
	return strings.Join(items, ",")
}

// studyFile is the jobs' own copy of the study, named after its text so that
// it never changes under them. A study that flags can express needs none.
func (s *Submission) studyFile() (path, text string) {
	if len(s.Study.Experiments) == 1 && s.Study.Experiments[0].Name == "" && !s.Study.Independent {
		return "", ""
	}
	text = studyText(s.Study)
	return s.path("study-" + digest(text) + ".toml"), text
}

func studyText(study framework.Study) string {
	var text strings.Builder
	write := func(key, value string) {
		if value != "" {
			_ = toml.NewEncoder(&text).Encode(map[string]string{key: value}) // cannot fail on strings
		}
	}
	if study.Independent {
		write("streams", "independent")
	}
	for _, e := range study.Experiments {
		text.WriteString("[[experiment]]\n")
		write("name", e.Name)
		write("model", e.Model)
		for _, setting := range settings.All() {
			write(setting.Name, setting.Get(e))
		}
		text.WriteString("[experiment.params]\n")
		for _, p := range e.Params {
			write(p.Name, p.Values)
		}
	}
	return text.String()
}

// Print writes a shell script that submits the missing shards as Send would,
// if Slurm has its default limit on arrays and none of them in its queue.
func (s *Submission) Print(w io.Writer, missing []int) {
	fmt.Fprintf(w, "set -e\nmkdir -p %s\n", words(s.realFolder))
	if path, text := s.studyFile(); path != "" {
		fmt.Fprintf(w, "cat >%s <<'END'\n%sEND\n", words(path), text)
	}
	var ids []string
	for i, j := range s.arrays(missing, defaultArrayLimit) {
		fmt.Fprintf(w, "\narray%d=$(sbatch %s <<'END'\n%sEND\n)\n", i, words(j.options...), j.script)
		ids = append(ids, fmt.Sprintf(`"${array%d%%;*}"`, i))
	}
	j, dependency := s.merge(), ""
	if ids != nil {
		dependency = " " + after(ids)
	}
	fmt.Fprintf(w, "\nunset %s\nsbatch %s%s <<'END'\n%sEND\n", words(j.unset...), words(j.options...), dependency, j.script)
}
