// Integers without bias: the twin of draw.Int.
#ifndef TIRAGE_INTEGER_CL
#define TIRAGE_INTEGER_CL
#include "tirage/stream.cl"

// An integer from low to high inclusive, from three uniforms. Unlike
// uniform_integer, it is even over any range and in either precision.
INLINE integer draw_integer(Stream *s, int low, int high) {
    s->misused |= low > high;
    long_word bits = 0;
    for (int i = 0; i < 3; i++) bits = bits * 0x40000001ul + to_long_word(uniform_integer(s, 0, 0x3fffffff));
    return as_integer(to_word(bits % ((ulong)((uint)high - (uint)low) + 1)) + (uint)low);
}

#endif
