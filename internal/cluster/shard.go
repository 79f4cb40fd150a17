package cluster

import (
	"fmt"

	"github.com/tirage-sim/tirage/framework"
)

const Placeholder = "{shard}"

func GrantedCores(getenv func(string) string) int { return 0 }

func ResolveShard(text string, getenv func(string) string, paths ...*string) (s framework.Shard, err error) {
	_, err = fmt.Sscanf(text, "%d/%d", &s.Index, &s.Count)
	return s, err
}
