// Evaluates the function `probe` at many points. It serves the commands and
// tests that look at the library directly, without a model.
#ifndef TIRAGE_PROBE_CL
#define TIRAGE_PROBE_CL

__kernel void tirage_probe(__global const scalar *points, TABLE_SPACE const scalar *args,
                           TABLE_SPACE const scalar *reals, TABLE_SPACE const uint *words,
                           __global const uint *origin, __global const uint *jumps, __global scalar *out,
                           ulong count) {
    ulong first = get_global_id(0) * LANES;
    if (first >= count) return;
    GeneratorState start;
    GENERATOR(load)(&start, origin);
    long_word streams = 0, substreams = first + tirage_lane_numbers();
    if (TIRAGE_PROBE_DRAWS) tirage_seek(&start, jumps, &streams, &substreams);
    Stream s;
    tirage_open_stream(&s, &start, jumps, false, 0);
    Table t = {reals, words, 0};
    real y = probe(load_lanes(points + first), args, t, &s);
    store_lanes(choose(tirage_failed(&s), NAN, y), out + first);
}

#endif
