// Package splitmix has the parts of SplitMix64, the generator of Steele, Lea and
// Flood, with Stafford's mixing constants. Seeds and scramblings rest on its bits.
package splitmix

// Golden is what the generator adds to its state at each step.
const Golden = 0x9e3779b97f4a7c15

// Mix is the output function. It is a bijection, and takes 0 to 0.
func Mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
