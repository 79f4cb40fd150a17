package tally

// Focus keeps only the moments of some estimates, so that a model with many costs less
// to summarise. Reduce must then be asked for one of those alone. Call it before New,
// on a design that does not rank. It does nothing if there are folds.
func (d *Design) Focus(estimates []int) {
	if d.Folds() || len(estimates) == len(d.Estimates) {
		return
	}
	var used [][]int
	for _, estimate := range estimates {
		used = append(used, d.outputs[estimate])
	}
	d.shapeGroups(used, nil)
}
