// Fills an array with uniforms: `length` of them from each of `count` states,
// which must be a multiple of LANES. A work item's lanes are interleaved.
#ifndef TIRAGE_FILL_CL
#define TIRAGE_FILL_CL

__kernel void tirage_fill(__global const uint *starts, __global scalar *out, ulong count, ulong length) {
    ulong first = get_global_id(0) * LANES;
    if (first >= count) return;
    GeneratorState state;
    GENERATOR(load)(&state, starts + first * TIRAGE_STATE_WORDS);
    for (ulong lane = 1; lane < LANES; lane++) {
        GeneratorState earlier = state;
        GENERATOR(load)(&state, starts + (first + lane) * TIRAGE_STATE_WORDS);
        GENERATOR(keep)(&state, &earlier, to_mask(tirage_lane_numbers() == lane));
    }
    for (ulong i = 0; i < length; i++) store_lanes(tirage_next_uniform(&state, false), out + first * length + i * LANES);
}

#endif
