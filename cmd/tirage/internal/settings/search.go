package settings

import (
	"errors"
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/framework"
	"github.com/tirage-sim/tirage/internal/input/parse"
)

// These settings may be repeated, and take several items with commas between them, which is how a list in a study arrives.

func vary() Setting {
	return Setting{
		Name: "vary", Usage: "search `NAME=LOW..HIGH`: the integers, the reals, or each element of a vector; or a list of values",
		Set: func(d *Draft, text string) error {
			var all []framework.Param
			for item := range strings.SplitSeq(text, ",") {
				if all != nil && !strings.Contains(item, "=") {
					all[len(all)-1].Values += "," + item
				} else if p, err := Param(item); err == nil {
					all = append(all, p)
				} else {
					return fmt.Errorf("%.50q names no range; write it like order_up_to=100..300", item)
				}
			}
			d.Vary = append(d.Vary, all...)
			return nil
		},
		Get: func(e framework.Experiment) string {
			var items []string
			for _, p := range e.Vary {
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
