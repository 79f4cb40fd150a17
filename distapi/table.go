package distapi

// The first word of a table says which law made it, so that a kernel can refuse
// that of another. The twin of this list is in kernels/tirage/table.cl.
const (
	normalTable uint32 = 0x7ab1e000 + iota
	lognormalTable
	exponentialTable
	gammaTable
	poissonTable
	truncatedNormalTable
	discreteTable
	aliasTable
	piecewiseLinearTable
	multivariateNormalTable
)
