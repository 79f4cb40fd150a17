package tally

import "context"

// SoFar is the baseline's chosen estimate over the blocks that are done, if it has
// one that is cheap to compute. It may be called while the tally advances.
func (t *Tally) SoFar(ctx context.Context) (f Figure, known bool) {
	t.mu.Lock()
	forest := t.state.Groups[0].Forest
	t.mu.Unlock()
	if len(forest) == 0 || !t.FromMoments(t.Chosen) || t.Folds() || t.Parts.Count > 1 {
		return f, false
	}
	g := t.groups[0]
	total, err := t.tree(ctx, g).Total(forest)
	if err != nil || total.N < 2 {
		return f, false
	}
	figures, err := t.reduce(ctx, t.baseline(), g.shape.Baseline(total, t.alone), t.Chosen, t.Chosen+1)
	if err != nil { // the run itself reports it
		return f, false
	}
	return figures[0][0], figures[0][0].Undefined == ""
}
