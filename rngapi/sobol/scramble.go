package sobol

import "github.com/tirage-sim/tirage/internal/splitmix"

// Owen's scramble flips each binary digit of a coordinate, or not, by a coin
// that depends on the digits before it. With the first digit in the lowest bit,
// sums and products have just that shape, so a hash can toss all the coins at
// once (Laine and Karras, 2011; Burley, 2020). Past scramblingKey, it needs only
// 32-bit operations and no table, which suits a kernel's lanes.

// A key chooses the scramble of one dimension, or those of all.
type key struct{ offset, factor uint32 }

// scramblingKey gives each number a key of its own, for any one seed.
func scramblingKey(seed, number uint64) key {
	k := splitmix.Mix(splitmix.Mix(seed+splitmix.Golden) + number*splitmix.Golden)
	return key{uint32(k), uint32(k >> 32)}
}

func (k key) forDimension(d int) key {
	step := uint32(d) * 0x9e3779b9
	offset := mix32(mix32(k.offset+step) ^ k.factor)
	return key{offset, mix32(offset+k.factor+step) | 1}
}

func (k key) scramble(digits uint32) uint32 { return k.balanceEnds(digits, k.hash(digits)) }

// hash has the form and the constants that Nathan Vegdahl found by search.
// Each step is one to one, so the offset makes the result uniform.
func (k key) hash(digits uint32) uint32 {
	digits ^= digits * 0x3d20adea
	digits = (digits + k.offset) * k.factor
	digits ^= digits * 0x05526c56
	return digits ^ digits*0x53a22864
}

// An output without a bound gets most of its error, and a skew that spoils its
// interval, from how far out the outermost point lies. So the 31 cells next to
// the outermost one take the opposite of its coin: as that point moves out, its
// neighbours move in. The coins that any one point meets are still independent,
// so it is still uniform. In a coarse grid, 31 cells that move together would
// cost a bounded output more than they save, so the first digits keep their own coins.
const (
	neighbourBits = 5
	lateDigits    = ^uint32(1<<12 - 1)
)

// balanceEnds replaces the hash's coins near 0 and 1.
func (k key) balanceEnds(digits, hashed uint32) uint32 {
	end := -(hashed & 1)
	distance := hashed ^ end
	coins := mix32(k.offset^k.factor) ^ end&k.factor
	outermost := distance&^lateDigits | (digits^coins)&lateDigits
	inside := outermost ^ (outermost - 1) // the digits tossed in the outermost cell
	replaced := inside << neighbourBits & lateDigits
	return (distance&^replaced | (outermost^^inside)&replaced) ^ end
}

// mix32 is the finaliser of MurmurHash3.
func mix32(z uint32) uint32 {
	z = (z ^ z>>16) * 0x85ebca6b
	z = (z ^ z>>13) * 0xc2b2ae35
	return z ^ z>>16
}
