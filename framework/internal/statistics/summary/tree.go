package summary

import (
	"slices"

	"github.com/tirage-sim/tirage/internal/protocol/doubles"
)

// Node summarises the 2^Level blocks that start at block Index 2^Level.
type Node struct {
	Level   int      `json:"level"`
	Index   uint64   `json:"index"`
	N       uint64   `json:"n"`
	Moments Doubles  `json:"moments"`
	Thirds  Doubles  `json:"thirds,omitempty"` // nil if they are not known, as in older files
	States  [][]byte `json:"states,omitempty"` // of the plugin's folds, slot by slot
}

// Begin is the node's first block.
func (n Node) Begin() uint64 { return n.Index << n.Level }

// End is the block after the node's last.
func (n Node) End() uint64 { return (n.Index + 1) << n.Level }

// Doubles keep every bit in JSON.
type Doubles = doubles.Stored

// Tree merges nodes of one shape.
type Tree struct {
	Shape *Shape
	// MergeStates, if set, joins the states of nodes 0 and 1, 2 and 3, and so on.
	MergeStates func(nodes []Node) ([][][]byte, error)
	// Leftmost, if set, sees each new node that starts at block 0. It must copy what it keeps.
	Leftmost func(Node)
}

// Collapse merges 2^k aligned neighbours into one node, and overwrites them.
func (t Tree) Collapse(nodes []Node) (Node, error) {
	deltas := make([]float64, len(t.Shape.Series))
	for len(nodes) > 1 {
		var states [][][]byte
		if t.MergeStates != nil {
			var err error
			if states, err = t.MergeStates(nodes); err != nil {
				return Node{}, err
			}
		}
		for i := range len(nodes) / 2 {
			left, right := &nodes[2*i], &nodes[2*i+1]
			t.Shape.absorb(left, right, deltas)
			nodes[i] = Node{Level: left.Level + 1, Index: left.Index / 2, N: left.N + right.N, Moments: left.Moments, Thirds: left.Thirds}
			if states != nil {
				nodes[i].States = states[i]
			}
		}
		if nodes = nodes[:len(nodes)/2]; nodes[0].Index == 0 && t.Leftmost != nil {
			t.Leftmost(nodes[0])
		}
	}
	return nodes[0].clone(), nil // lets go of the batch's memory
}

func (n Node) clone() Node {
	n.Moments, n.Thirds = slices.Clone(n.Moments), slices.Clone(n.Thirds)
	return n
}

// absorb is the pairwise update of Chan, Golub and LeVeque.
func (s *Shape) absorb(left, right *Node, deltas []float64) {
	share := float64(right.N) / float64(left.N+right.N)
	weight := float64(left.N) * share
	for i := range deltas {
		deltas[i] = right.Moments[i] - left.Moments[i]
		left.Moments[i] += float64(deltas[i] * share)
	}
	s.absorbThirds(left, right, deltas)
	ours, theirs := left.Moments[len(deltas):], right.Moments[len(deltas):]
	for i, pair := range s.Pairs {
		ours[i] = (ours[i] + theirs[i]) + float64(float64(deltas[pair[0]]*deltas[pair[1]])*weight)
	}
}

func (t Tree) join(left, right Node) (Node, error) {
	return t.Collapse([]Node{left.clone(), right})
}

// Push returns a forest with the node that follows it, merged as far as the
// tree allows. The forest that was passed in is not changed.
func (t Tree) Push(forest []Node, n Node) (_ []Node, err error) {
	for len(forest) > 0 && n.Index%2 == 1 && forest[len(forest)-1].Level == n.Level {
		if n, err = t.join(forest[len(forest)-1], n); err != nil {
			return nil, err
		}
		forest = forest[:len(forest)-1]
	}
	return append(slices.Clip(forest), n), nil
}

// Total merges a forest from right to left. The result is no node of the tree.
func (t Tree) Total(forest []Node) (total Node, err error) {
	t.Leftmost = nil
	total = forest[len(forest)-1]
	for _, n := range slices.Backward(forest[:len(forest)-1]) {
		if total, err = t.join(n, total); err != nil {
			return Node{}, err
		}
	}
	return total, nil
}
