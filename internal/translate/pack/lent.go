package pack

// Lent has pointers to variables of the author's other packages, by their full names. Those packages
// put them here as they start, since the model's own may be unable to import them, or to name the variables.
var Lent = map[string]any{}
