// Sums `each` values of DRAW per lane. The table is read from TABLE_SPACE.

#if LOCAL_TABLE
#define ARGUMENT_SPACE __global
#else
#define ARGUMENT_SPACE TABLE_SPACE
#endif

// As a model's work, this is outside the kernel.
OUTLINE void sum_draws(__global const scalar *args, const Table *table, __global const uint *origin, __global const uint *jumps,
                       __global scalar *out, ulong each, ulong item) {
    Table t = *table;
    GeneratorState start;
    GENERATOR(load)(&start, origin);
    long_word streams = 0, substreams = item * LANES + tirage_lane_numbers();
    tirage_seek(&start, jumps, &streams, &substreams);
    Stream stream, *s = &stream;
    tirage_open_stream(s, &start, jumps, false, 0);
    real sum = 0;
    for (ulong i = 0; i < each; i++) sum += DRAW;
    store_lanes(sum, out + item * LANES);
}

__kernel void draws(__global const scalar *args, ARGUMENT_SPACE const scalar *reals, ARGUMENT_SPACE const uint *words,
                    __global const uint *origin, __global const uint *jumps, __global scalar *out,
                    ulong real_count, ulong word_count, ulong each) {
#if LOCAL_TABLE
    __local scalar near_reals[1024];
    __local uint near_words[8192];
    for (int i = get_local_id(0); i < real_count; i += get_local_size(0)) near_reals[i] = reals[i];
    for (int i = get_local_id(0); i < word_count; i += get_local_size(0)) near_words[i] = words[i];
    barrier(CLK_LOCAL_MEM_FENCE);
    Table t = {near_reals, near_words, 0};
#else
    Table t = {reals, words, 0};
#endif
    sum_draws(args, &t, origin, jumps, out, each, get_global_id(0));
}
