package render

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/rivo/uniseg"
	"golang.org/x/term"

	"github.com/tirage-sim/tirage/internal/notice"
)

const (
	gap       = "  " // between columns
	narrowest = 20   // that wrapped text may be
	unlimited = 1 << 30
)

var onTerminal = sync.OnceValue(func() bool { return term.IsTerminal(int(os.Stdout.Fd())) })

// Width is how many columns a line may take: $COLUMNS, or else those of the terminal. A file or a pipe sets no limit.
var Width = sync.OnceValue(func() int {
	width, err := strconv.Atoi(os.Getenv("COLUMNS"))
	if err != nil || width <= 0 {
		if width, _, err = term.GetSize(int(os.Stdout.Fd())); err != nil || width <= 0 {
			return unlimited
		}
	}
	return max(width, narrowest)
})

// Plain keeps text from files and plugins from steering the terminal. It leaves line breaks.
func Plain(text string) string { return strings.ReplaceAll(notice.Harmless(text), "\t", " ") }

// Line is Plain for a name, which has no line breaks either.
func Line(text string) string { return strings.ReplaceAll(Plain(text), "\n", " ") }

// Verbatim leaves text for a file or a pipe as it is, and makes it harmless for a terminal.
func Verbatim(text string) string {
	if onTerminal() {
		return notice.Harmless(text)
	}
	return text
}

// Paragraphs writes text with its long lines broken between words.
func Paragraphs(w io.Writer, text string) {
	for line := range strings.Lines(Plain(text)) {
		fmt.Fprintln(w, strings.Join(wrap(strings.TrimSuffix(line, "\n"), Width()), "\n"))
	}
}

// Notice writes a line to standard error. Only a terminal gets it broken between words, so that a log has it whole.
func Notice(stderr io.Writer, line string) {
	width, _, err := term.GetSize(int(os.Stderr.Fd()))
	if err != nil || width <= 0 {
		width = unlimited
	}
	fmt.Fprintln(stderr, strings.Join(wrap(Plain(line), width), "\n"))
}

// Item writes a label, and beside it a text whose further lines are indented.
func Item(w io.Writer, label, text string) {
	widths := []int{uniseg.StringWidth(label), unlimited}
	for line := range strings.SplitSeq(Plain(text), "\n") {
		writeRow(w, []string{label, line}, widths, wrap)
		label = ""
	}
}

// Commands writes shell commands, one a line and indented, and continues those that are too long.
func Commands(w io.Writer, text string) {
	const indent = gap + gap + gap
	for line := range strings.Lines(text) {
		fmt.Fprintln(w, gap+strings.Join(wrapCommand(strings.TrimSpace(line), Width()-len(indent)), "\n"+indent))
	}
}

// wrap breaks a line at spaces. A word that is too long stays whole, since it may be a number or a path.
func wrap(line string, width int) []string {
	if uniseg.StringWidth(line) <= width {
		return []string{line}
	}
	return fill(strings.Split(line, " "), width)
}

func fill(words []string, width int) []string {
	lines := []string{words[0]}
	for _, word := range words[1:] {
		if last := &lines[len(lines)-1]; uniseg.StringWidth(*last+" "+word) <= width {
			*last += " " + word
		} else if word != "" {
			lines = append(lines, word)
		}
	}
	return lines
}

// wrapCommand breaks a command, outside its quotes, so that a shell still reads it as one.
func wrapCommand(command string, width int) []string {
	if uniseg.StringWidth(command) <= width {
		return []string{command}
	}
	var words []string
	quoted, flag := false, false
	for _, word := range strings.Split(command, " ") {
		if quoted || flag && !strings.HasPrefix(word, "-") {
			words[len(words)-1] += " " + word
		} else {
			words = append(words, word)
		}
		for i := 0; i < len(word); i++ {
			if word[i] == '\'' {
				quoted = !quoted
			} else if word[i] == '\\' && !quoted {
				i++
			}
		}
		flag = strings.HasPrefix(word, "-")
	}
	return strings.Split(strings.Join(fill(words, width-2), " \\\n"), "\n")
}

// Table aligns rows of cells within the Width. A last column of words is wrapped,
// and other columns that do not fit go on below, beside the first one again.
func Table(w io.Writer, rows [][]string) { newTable(rows).write(w, 1, unlimited) }

// table has rows of equal length, and the width of each column.
type table struct {
	rows   [][]string
	widths []int
}

func newTable(rows [][]string) table {
	var t table
	for _, row := range rows {
		t.widths = append(t.widths, make([]int, max(len(row)-len(t.widths), 0))...)
	}
	for _, row := range rows {
		cells := make([]string, len(t.widths))
		for i, cell := range row {
			cells[i] = Line(cell)
			t.widths[i] = max(t.widths[i], uniseg.StringWidth(cells[i]))
		}
		t.rows = append(t.rows, cells)
	}
	return t
}

// span is the width of some columns side by side.
func span(widths []int) int {
	total := 0
	for _, width := range widths {
		total += width + len(gap)
	}
	return total - len(gap)
}

func (t table) fits() bool { return span(t.widths) <= Width() }

// bands splits the columns after the keys into runs that each fit beside the keys,
// with at most so many columns. It gives where each run ends.
func (t table) bands(keys, most int) []int {
	split := func(most int) (ends []int) {
		first := keys
		for end := keys + 1; end < len(t.widths); end++ {
			needed := slices.Concat(t.widths[:keys], t.widths[first:end+1])
			if end == len(t.widths)-1 && t.endsInWords() {
				needed[len(needed)-1] = min(t.widths[end], narrowest)
			}
			if end-first == most || span(needed) > Width() {
				if t.isMargin(end) && end-first > 1 {
					end-- // its figure goes with it
				}
				ends, first = append(ends, end), end
			}
		}
		return append(ends, len(t.widths))
	}
	ends := split(most)
	if even := split((len(t.widths) - keys + len(ends) - 1) / len(ends)); len(even) == len(ends) {
		return even
	}
	return ends
}

func (t table) isMargin(column int) bool { return strings.HasPrefix(t.rows[0][column], "± ") }

func (t table) endsInWords() bool {
	return slices.ContainsFunc(t.rows, func(row []string) bool { return strings.Count(row[len(row)-1], " ") > 1 })
}

func (t table) write(w io.Writer, keys, most int) {
	if len(t.widths) == 0 {
		return
	}
	first := keys
	for _, end := range t.bands(keys, most) {
		if first > keys {
			fmt.Fprintln(w)
		}
		widths := slices.Concat(t.widths[:keys], t.widths[first:end])
		for _, row := range t.rows {
			writeRow(w, slices.Concat(row[:keys], row[first:end]), widths, wrap)
		}
		first = end
	}
}

func writeRow(w io.Writer, cells []string, widths []int, wrap func(string, int) []string) {
	last, line, indent := len(cells)-1, "", 0
	for i, cell := range cells[:last] {
		line += cell + strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell)) + gap
		indent += widths[i] + len(gap)
	}
	for _, part := range wrap(cells[last], max(Width()-indent, min(widths[last], narrowest))) {
		fmt.Fprintln(w, strings.TrimRight(line+part, " "))
		line = strings.Repeat(" ", indent)
	}
}
