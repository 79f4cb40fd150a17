package settings

import (
	"fmt"
	"strings"

	"github.com/tirage-sim/tirage/framework"
)

func gradient() Setting {
	return Setting{
		Name: "gradient", Usage: "add the first derivatives of one estimate by `NAME,...`, or by all real parameters with: all",
		Set: func(d *Draft, text string) error {
			for name := range strings.SplitSeq(text, ",") {
				if name = strings.TrimSpace(name); name == "" || strings.Contains(name, "=") {
					return fmt.Errorf("%.50q is no list of parameters; write it like spot,vol or all, since Tirage chooses any steps", text)
				}
				d.Gradient = append(d.Gradient, name)
			}
			return nil
		},
		Get: func(e framework.Experiment) string { return strings.Join(e.Gradient, ",") },
	}
}
