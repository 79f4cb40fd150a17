package rngapi

import (
	"encoding/binary"
	"fmt"
	"math/big"
	"math/bits"
)

// Philox4x32-10, by Salmon, Moraes, Dror and Shaw, encrypts a 128-bit counter
// with a 64-bit key. A block gives four draws, its last word first.

// Places in the state, after the four words of the counter.
const (
	philoxKey   = 4
	philoxDealt = 6
	philoxWords = 6
)

func checkPhilox(words *[maxWords]uint32) error {
	if dealt := words[philoxDealt]; dealt > 3 {
		return fmt.Errorf("word 7, the place in the block, is %d: it must be from 0 to 3", dealt)
	}
	return nil
}

func philoxBlock(w *[maxWords]uint32, block *[4]uint32) {
	c0, c1, c2, c3 := w[0], w[1], w[2], w[3]
	k0, k1 := w[philoxKey], w[philoxKey+1]
	for range 10 {
		p0, p1 := 0xD2511F53*uint64(c0), 0xCD9E8D57*uint64(c2)
		c0, c1, c2, c3 = uint32(p1>>32)^(c1^k0), uint32(p1), uint32(p0>>32)^(c3^k1), uint32(p0)
		k0 += 0x9E3779B9
		k1 += 0xBB67AE85
	}
	block[0], block[1], block[2], block[3] = c0, c1, c2, c3
}

func (s *Stream) philoxNext() uint32 {
	w := &s.position.words
	if !s.hasBlock {
		philoxBlock(w, &s.block)
		s.hasBlock = true
	}
	dealt := w[philoxDealt] & 3
	w[philoxDealt] = (dealt + 1) & 3
	if dealt == 3 {
		s.hasBlock = false
		for i := range 4 {
			w[i]++
			if w[i] != 0 {
				break
			}
		}
	}
	return s.block[3-dealt]
}

// A philoxJump is a number of whole blocks and up to three further draws.
type philoxJump struct {
	blocks [4]uint32 // lowest word first
	draws  uint32
}

func newPhiloxJump(draws *big.Int) philoxJump {
	n := new(big.Int).Mod(draws, shifted(big.NewInt(1), 130))
	j := philoxJump{draws: uint32(n.Bit(1)<<1 | n.Bit(0))}
	bytes := n.Rsh(n, 2).FillBytes(make([]byte, 16))
	for i := range j.blocks {
		j.blocks[i] = binary.BigEndian.Uint32(bytes[12-4*i:])
	}
	return j
}

func (j *philoxJump) apply(w *[maxWords]uint32) {
	dealt := w[philoxDealt] + j.draws
	w[philoxDealt] = dealt & 3
	carry := dealt >> 2
	for i, b := range j.blocks {
		w[i], carry = bits.Add32(w[i], b, carry)
	}
}
