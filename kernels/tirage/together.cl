// Runs several configurations of a sweep in one pass, if the model's kernel can. Part of simulate.cl.
//
// Such a kernel defines the number TIRAGE_TOGETHER and two functions. tirage_alike
// says whether two configurations can share a pass. tirage_together is replicate
// for arrays of that length; it may give up, by returning false.
#ifndef TIRAGE_TOGETHER_CL
#define TIRAGE_TOGETHER_CL

// Returns whether it has stored the outputs of the first `count` slots. The last one fills the rest of the pass.
OUTLINE bool tirage_replicate_together(__global const TirageSlot *slots, int count, __global const scalar *reals,
                                       __global const uint *words, const GeneratorState *starts, __global const uint *jumps,
                                       TirageMemo *memos, bool twin, __global scalar *first) {
    Params params[TIRAGE_TOGETHER];
    Stream roles[TIRAGE_TOGETHER][TIRAGE_ROLES];
    Streams streams[TIRAGE_TOGETHER];
    Outputs outputs[TIRAGE_TOGETHER];
#pragma unroll
    for (int k = 0; k < TIRAGE_TOGETHER; k++) {
        tirage_load_params(&params[k], reals, words, words + slots[min(k, count - 1)].record);
        if (!tirage_alike(&params[0], &params[k])) return false;
#pragma unroll
        for (int r = 0; r < TIRAGE_ROLES; r++) tirage_open_stream(&roles[k][r], &starts[r], jumps, twin, &memos[r]);
        streams[k] = (Streams)TIRAGE_STREAMS(roles[k]);
    }
    if (!tirage_together(params, streams, outputs)) return false;
    const mask failed = 0;
#pragma unroll
    for (int k = 0; k < TIRAGE_TOGETHER; k++) {
        if (k == count) break;
        __global scalar *out = first + slots[k].column * TIRAGE_BLOCK;
        TIRAGE_EACH_OUTPUT(outputs[k], TIRAGE_STORE)
    }
    return true;
}

#endif
