package settings

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// These settings may be repeated, and take several items with commas between them, which is how a list in a study arrives.

// objective is the first objective, or the second if there is one already.
func objective(name, usage string, fields func(*framework.Experiment) (first, second *string)) Setting {
	return Setting{
		Name: name, Usage: usage,
		Set: func(d *Draft, text string) error {
			first, second := fields(&d.Experiment)
			for item := range strings.SplitSeq(text, ",") {
				switch item = strings.TrimSpace(item); {
				case item == "":
					return errors.New("it is empty; give a value or leave it out")
				case item == *first || item == *second:
				case d.Maximize+d.Minimize == "":
					*first = item
				case d.AlsoMaximize+d.AlsoMinimize == "":
					*second = item
				default:
					return fmt.Errorf("%.50q is a third objective, and a front has two; bound it with --subject-to", item)
				}
			}
			return nil
		},
		Get: func(e framework.Experiment) string {
			first, _ := fields(&e)
			return *first
		},
	}
}

// named is a list of NAME=VALUES, whose values may have commas of their own.
func named(name, usage, example string, field func(*framework.Experiment) *[]framework.Param) Setting {
	return Setting{
		Name: name, Usage: usage,
		Set: func(d *Draft, text string) error {
			var all []framework.Param
			for item := range strings.SplitSeq(text, ",") {
				if before, _, _ := strings.Cut(item, "#sha256="); all != nil && !strings.Contains(before, "=") {
					all[len(all)-1].Values += "," + item
				} else if p, err := Param(item); err == nil {
					all = append(all, p)
				} else {
					return fmt.Errorf("%.50q names no range or value; write it like %s", item, example)
				}
			}
			*field(&d.Experiment) = append(*field(&d.Experiment), all...)
			return nil
		},
		Get: func(e framework.Experiment) string {
			var items []string
			for _, p := range *field(&e) {
				items = append(items, p.Name+"="+p.Values)
			}
			return strings.Join(items, ",")
		},
	}
}

func subjectTo() Setting {
	return Setting{
		Name: "subject-to", Usage: "require a `CONDITION`: a bound on an estimate, as 'fill_rate>=0.99', or a linear one on parameters, as 'sum(agents)<=40'",
		Set: func(d *Draft, text string) error {
			for item := range strings.SplitSeq(text, ",") {
				item = strings.TrimSpace(item)
				if strings.Trim(item, "0123456789") == "" {
					return fmt.Errorf("%.50q is no condition or list of them; write one like 'fill_rate>=0.99', with no comma in a number", text)
				}
				d.SubjectTo = append(d.SubjectTo, item)
			}
			return nil
		},
		Get: func(e framework.Experiment) string { return strings.Join(e.SubjectTo, ",") },
	}
}

func sensitivity() Setting {
	return Setting{
		Name: "sensitivity", Usage: "add the derivatives of every estimate by `NAME[=STEP]` (default step 1% of the value, or 1 for an integer)",
		Set: func(d *Draft, text string) (err error) {
			for item := range strings.SplitSeq(text, ",") {
				name, size, sized := strings.Cut(item, "=")
				step := framework.Step{Name: strings.TrimSpace(name)}
				if step.Name == "" {
					return errors.New("it names no parameter; write it like spot, or spot=0.5")
				}
				if sized {
					if step.Size, err = parse.Number(size); err != nil || step.Size <= 0 {
						return fmt.Errorf("%.50q is no step; give a positive number, in the parameter's own unit", size)
					}
				}
				d.Sensitivity = append(d.Sensitivity, step)
			}
			return nil
		},
		Get: func(e framework.Experiment) string {
			var items []string
			for _, s := range e.Sensitivity {
				items = append(items, s.Name)
				if s.Size != 0 {
					items[len(items)-1] += "=" + parse.Format(s.Size)
				}
			}
			return strings.Join(items, ",")
		},
	}
}
