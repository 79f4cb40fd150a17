package authoring

import (
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

var (
	codeBlock = regexp.MustCompile("(?s)([^\n]*)\n\n```(\\w+)\n(.*?)```")
	saveAs    = regexp.MustCompile("Save this as `([^`]+)`:$")
)

// follow does what a page says: it saves the blocks that name a file, runs those
// of the shell, and looks for each block of text in the output before it.
func follow(t *testing.T, page string) (commands int) {
	folder, output := t.TempDir(), ""
	for _, m := range codeBlock.FindAllStringSubmatch(page, -1) {
		before, language, code := m[1], m[2], m[3]
		switch file := saveAs.FindStringSubmatch(before); {
		case file != nil:
			write(t, folder, file[1], code)
		case language == "sh":
			cmd := exec.CommandContext(t.Context(), "sh", "-ec", code)
			cmd.Dir = folder
			out, err := cmd.CombinedOutput()
			output, commands = string(out), commands+strings.Count(code, "\n")
			t.Logf("%s\n%s", code, output)
			if err != nil {
				t.Fatal(err)
			}
		case language == "text":
			if !strings.Contains(output, code) {
				t.Errorf("the page shows other output:\n%s", code)
			}
		default:
			t.Errorf("nothing runs this block:\n%s", code)
		}
	}
	return commands
}

// With -v this also shows what the commands print.
func TestTutorials(t *testing.T) {
	// Each page is followed as far as this heading.
	for name, end := range map[string]string{"README": "Gradients and processes", "docs/tutorial": "Next", "docs/kernels-by-hand": "The declaration"} {
		t.Run(name, func(t *testing.T) {
			page, _, _ := strings.Cut(read(t, "../../../..", name+".md"), "\n## "+end)
			if blocks, fences := len(codeBlock.FindAllString(page, -1)), strings.Count(page, "```"); 2*blocks != fences {
				t.Fatalf("%d blocks were found among %d fences", blocks, fences)
			}
			if follow(t, page) == 0 {
				t.Error("no command was run")
			}
		})
	}
}
