// Binds the rest of the library to the generator in use.
//
// For a generator g, the file g.cl provides:
//   g_next(s)              advance, and return the output z
//   g_uniform(z)           z as a double in (0, 1)
//   g_bits(z)              z as a word that grows with the uniform
//   g_jump(s, words)       apply an rngapi.Jump
//   g_keep(s, old, moved)  undo the last move in the lanes where moved is false
//   g_load, g_save         from and to the words of an rngapi.State
#ifndef TIRAGE_GENERATOR_CL
#define TIRAGE_GENERATOR_CL

// The MRGs keep their state one step ahead, so that a draw need not wait for the
// recurrence. A state that will be saved must be the true one.
#if TIRAGE_SEQUENTIAL
#define TIRAGE_STEP_AHEAD 0
#else
#define TIRAGE_STEP_AHEAD 1
#endif

#if TIRAGE_MRG32K3A
#include "tirage/mrg32k3a.cl"
typedef Mrg32k3a TirageBaseState;
#define TIRAGE_BASE(function) mrg32k3a_##function
#elif TIRAGE_MRG31K3P
#include "tirage/mrg31k3p.cl"
typedef Mrg31k3p TirageBaseState;
#define TIRAGE_BASE(function) mrg31k3p_##function
#define TIRAGE_UNIFORM_IS_BITS 1 // the uniform is exactly bits / 2^32
#elif TIRAGE_LFSR113
#include "tirage/lfsr113.cl"
typedef Lfsr113 TirageBaseState;
#define TIRAGE_BASE(function) lfsr113_##function
#elif TIRAGE_PHILOX4X32
#include "tirage/philox4x32.cl"
typedef Philox4x32 TirageBaseState;
#define TIRAGE_BASE(function) philox4x32_##function
#elif TIRAGE_CLFSRMRG
#include "tirage/clfsrmrg.cl"
typedef Clfsrmrg TirageBaseState;
#define TIRAGE_BASE(function) clfsrmrg_##function
#endif

// Sobol' points stand in front of the generator.
#if TIRAGE_SOBOL_DIMENSIONS
#include "tirage/sobol.cl"
typedef Sobol GeneratorState;
#define GENERATOR(function) sobol_##function
#define TIRAGE_BASE_OF(state) (&(state)->base)
#undef TIRAGE_UNIFORM_IS_BITS
#else
typedef TirageBaseState GeneratorState;
#define GENERATOR(function) TIRAGE_BASE(function)
#define TIRAGE_BASE_OF(state) (state)
#endif

OUTLINE void tirage_jump_lanes(GeneratorState *s, __global const uint *jump, const mask *moved) {
    GeneratorState old = *s;
    GENERATOR(jump)(s, jump);
    GENERATOR(keep)(s, &old, *moved);
}

// The table of clsource.Jumps: 2^k substreams for each k, then 2^k streams.
#define TIRAGE_JUMP(jumps, index) ((jumps) + (index) * TIRAGE_JUMP_WORDS)

// Moves each lane ahead by its own number of streams and substreams.
OUTLINE void tirage_seek(GeneratorState *s, __global const uint *jumps, const long_word *streams,
                         const long_word *substreams) {
    for (int kind = 0; kind < 2; kind++) {
        long_word left = kind ? *streams : *substreams;
        for (int k = 0; any_lane(to_mask(left != 0ul)); k++, left >>= 1) {
            mask moved = to_mask((left & 1ul) != 0ul);
            if (any_lane(moved)) tirage_jump_lanes(s, TIRAGE_JUMP(jumps, kind * TIRAGE_JUMP_POWERS + k), &moved);
        }
    }
}

#endif
