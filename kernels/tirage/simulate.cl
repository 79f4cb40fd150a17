// Runs a model's replicate over a range of replications and some configurations.
// The host writes Params, Streams, Outputs and the TIRAGE_ macros for the model.
#ifndef TIRAGE_SIMULATE_CL
#define TIRAGE_SIMULATE_CL

// A configuration's place in a launch.
typedef struct {
    uint record; // where its Params start among the words
    uint column; // of its first output
    uint stream_low, stream_high;
} TirageSlot;

// Outputs lie block by block, and within a block column by column.
INLINE ulong tirage_place(ulong replication, ulong column, ulong columns) {
    return (replication / TIRAGE_BLOCK * columns + column) * TIRAGE_BLOCK + replication % TIRAGE_BLOCK;
}

// TIRAGE_EACH_OUTPUT applies one of these to each output and its column, with a loop for an array.
#define TIRAGE_UNSET(output, column) output = NAN
#define TIRAGE_STORE(output, column) tirage_store(choose(failed, TIRAGE_FAILED, output), twin, out + (column) * TIRAGE_BLOCK)
#define TIRAGE_EACH_ELEMENT(length) _Pragma("unroll 1") for (int tirage_k = 0; tirage_k < length; tirage_k++)

INLINE void tirage_store(real value, bool twin, __global scalar *out) {
    __global real *lanes = (__global real *)out; // it is aligned, and PoCL's vstore goes piece by piece
    *lanes = twin ? (*lanes + value) * 0.5f : value;
}

// What a launch and a replication are told of the log, if there is one; see log.cl.
#if TIRAGE_LOGS
#define TIRAGE_LOG_PARAMETERS , __global scalar *entries, ulong room, ulong first_tally, ulong last_tally
#define TIRAGE_LOG_ARGUMENTS , entries, room, first_tally, last_tally
#else
#define TIRAGE_LOG_PARAMETERS
#define TIRAGE_LOG_ARGUMENTS
#endif

// One configuration, one replication per lane from `at` on, of `count`. A twin is averaged into its pair.
INLINE void tirage_replicate(const Params *params, GeneratorState *starts, __global const uint *jumps,
                             TirageMemo *memos, bool twin, __global scalar *out, ulong at, ulong count TIRAGE_LOG_PARAMETERS) {
    Stream roles[TIRAGE_ROLES];
#pragma unroll
    for (int r = 0; r < TIRAGE_ROLES; r++) tirage_open_stream(&roles[r], &starts[r], jumps, twin, &memos[r]);
    Streams streams = TIRAGE_STREAMS(roles);
    Outputs outputs;
    TIRAGE_EACH_OUTPUT(outputs, TIRAGE_UNSET)
#if TIRAGE_LOGS
    outputs.tirage_log = (TirageLog){entries, room, first_tally, last_tally, at, count};
#endif
    replicate(params, &streams, &outputs);

    mask failed = 0;
#pragma unroll
    for (int r = 0; r < TIRAGE_ROLES; r++) failed = failed || tirage_failed(&roles[r]);
    TIRAGE_EACH_OUTPUT(outputs, TIRAGE_STORE)
#if TIRAGE_SEQUENTIAL
    starts[0] = roles[0].state;
#endif
}

#ifdef TIRAGE_TOGETHER
#include "tirage/together.cl"
#endif

// Mesa's llvmpipe silently ends every loop once a work item has made 65,535 turns
// in all. One more loop shows it, and then leaves a NaN that the host knows.
INLINE void tirage_mark_if_cut_short(ulong count, __global scalar *out) {
    ulong turns = 0;
    while (turns < 2 + (count >> 62)) turns++;
#if TIRAGE_SINGLE
    if (turns < 2) *out = as_float(0x7fc07a6e);
#else
    if (turns < 2) *out = as_double(0x7ff80f4dc0000000);
#endif
}

// What every layout takes; the functions below say what else.
#define TIRAGE_BATCH_PARAMETERS \
    __global const uint *jumps, __global const scalar *reals, __global const uint *words, \
    __global const TirageSlot *slots, __global scalar *out, ulong count, ulong slot_count, ulong columns TIRAGE_LOG_PARAMETERS
#define TIRAGE_BATCH_ARGUMENTS jumps, reals, words, slots, out, count, slot_count, columns TIRAGE_LOG_ARGUMENTS

// The work is outside the kernels, since PoCL compiles three copies of a kernel's own body.

#if TIRAGE_SEQUENTIAL

// One work item per configuration, at one lane. It runs the replications from begin
// up to end, going on from its state in starts, and leaves where it stopped in ends.
OUTLINE void tirage_work(ulong item, TIRAGE_BATCH_PARAMETERS, __global const uint *starts, __global uint *ends, ulong begin, ulong end) {
    if (item >= slot_count) return;
    TirageSlot slot = slots[item];
    uint own = slot.column / TIRAGE_OUTPUTS * TIRAGE_STATE_WORDS;
    Params params;
    tirage_load_params(&params, reals, words, words + slot.record);
    GeneratorState state[1]; // Mesa's compiler crashes on an index into what is no array
    TirageMemo memo[1];
    GENERATOR(load)(state, starts + own);
    for (ulong at = begin; at < end; at++)
        tirage_replicate(&params, state, jumps, memo, false, out + tirage_place(at, slot.column, columns), at, count TIRAGE_LOG_ARGUMENTS);
    word saved[TIRAGE_STATE_WORDS] = {0};
    GENERATOR(save)(state, saved);
    for (int i = 0; i < TIRAGE_STATE_WORDS; i++) ends[own + i] = saved[i];
    tirage_mark_if_cut_short(count, out + tirage_place(begin, slot.column, columns));
}

__kernel void tirage_simulate(TIRAGE_BATCH_PARAMETERS, __global const uint *starts, __global uint *ends, ulong begin, ulong end) {
    tirage_work(get_global_id(0), TIRAGE_BATCH_ARGUMENTS, starts, ends, begin, end);
}

#else

#if TIRAGE_QUEUES
#include "tirage/queue.cl"
#else
#define TIRAGE_QUEUE_PARAMETERS
#define TIRAGE_QUEUE_ARGUMENTS
#endif

// A work item takes `chunk` replications of `sharing` slots that have the same
// streams. Replication i is (i mod width) streams and (i div width) substreams
// from its role's start. An item's turns are `step` replications apart, and strides
// holds the two jumps of layout.Stride for that. If step is more than LANES, the
// items interleave, so that neighbours write next to each other. All blocks go to `reused`, if it is set.
OUTLINE void tirage_work(ulong item, TIRAGE_BATCH_PARAMETERS, __global const uint *origin, __global const uint *strides,
                         ulong first, ulong chunk, ulong step, ulong sharing, ulong width, ulong role_streams,
                         ulong role_substreams, __global scalar *reused TIRAGE_QUEUE_PARAMETERS) {
    ulong chunks = (count + chunk - 1) / chunk;
    ulong begin = item % chunks * (step > LANES ? LANES : chunk), end = step > LANES ? count : min(begin + chunk, count);
    ulong slot_begin = item / chunks * sharing, slot_end = min(slot_begin + sharing, slot_count);
    if (slot_begin >= slot_count) return;

    long_word replication = first + begin + tirage_lane_numbers();
    long_word rows = replication / width, in_row = replication - rows * width;
    ulong stream = upsample(slots[slot_begin].stream_high, slots[slot_begin].stream_low);
    GeneratorState starts[TIRAGE_ROLES];
#pragma unroll 1
    for (int r = 0; r < TIRAGE_ROLES; r++) {
        long_word streams = stream + r * role_streams + in_row, substreams = r * role_substreams + rows;
        GENERATOR(load)(&starts[r], origin);
        tirage_seek(&starts[r], jumps, &streams, &substreams);
    }

    TirageMemo memos[TIRAGE_ROLES];
    ulong stride = step % width;
    for (ulong at = begin; at < end; at += step) {
        __global scalar *place = reused ? reused + at % TIRAGE_BLOCK : out + tirage_place(at, 0, columns);
#if TIRAGE_SOBOL_DIMENSIONS
        sobol_start(starts, origin, stream, first + at);
#endif
        for (int twin = 0; twin <= TIRAGE_ANTITHETIC; twin++) {
            for (int r = 0; r < TIRAGE_ROLES; r++) tirage_clear_memo(&memos[r]);
            for (ulong i = slot_begin; i < slot_end; i++) {
#ifdef TIRAGE_TOGETHER
                // A pass that is two thirds full still pays.
                int together = min(slot_end - i, (ulong)TIRAGE_TOGETHER);
                if (3 * together >= 2 * TIRAGE_TOGETHER &&
                    tirage_replicate_together(slots + i, together, reals, words, starts, jumps, memos, twin, place)) {
                    i += together - 1;
                    continue;
                }
#endif
                Params params;
                tirage_load_params(&params, reals, words, words + slots[i].record);
                tirage_replicate(&params, starts, jumps, memos, twin, place + slots[i].column * TIRAGE_BLOCK, at, count TIRAGE_LOG_ARGUMENTS);
            }
        }
#if TIRAGE_QUEUES
        if (((at + step) % TIRAGE_BLOCK == 0 || at + step >= end) && queue->seats)
            tirage_summarise_block(place - at % TIRAGE_BLOCK, at / TIRAGE_BLOCK, min(at + step, end) - at / TIRAGE_BLOCK * TIRAGE_BLOCK TIRAGE_QUEUE_ARGUMENTS);
#endif
        in_row += stride;
        mask wraps = to_mask(in_row >= width);
        in_row = in_row >= width ? in_row - width : in_row;
        // The shift gives 0. It keeps a GPU's compiler from holding the jumps' coefficients in registers throughout.
        __global const uint *stride_jumps = strides + (at >> 63);
#pragma unroll 1
        for (int r = 0; r < TIRAGE_ROLES; r++) {
            GENERATOR(jump)(&starts[r], stride_jumps);
            if (any_lane_rarely(wraps)) tirage_jump_lanes(&starts[r], TIRAGE_JUMP(stride_jumps, 1), &wraps);
        }
    }
    if (!reused) tirage_mark_if_cut_short(count, out + tirage_place(begin, slots[slot_begin].column, columns));
}

__kernel void tirage_simulate(TIRAGE_BATCH_PARAMETERS, __global const uint *origin, __global const uint *strides,
                              ulong first, ulong chunk, ulong step, ulong sharing, ulong width, ulong role_streams,
                              ulong role_substreams TIRAGE_QUEUE_PARAMETERS) {
#if TIRAGE_QUEUES
    if (queue->seats) {
        ulong seat = atomic_inc(&queue->seats_taken);
        for (uint item; seat < queue->seats && (item = atomic_inc(&queue->items_taken)) < queue->items;)
            tirage_work(item, TIRAGE_BATCH_ARGUMENTS, origin, strides, first, chunk, step, sharing, width, role_streams, role_substreams,
                        queue->keeps_values ? 0 : out + seat * columns * TIRAGE_BLOCK TIRAGE_QUEUE_ARGUMENTS);
        return;
    }
#endif
    tirage_work(get_global_id(0), TIRAGE_BATCH_ARGUMENTS, origin, strides, first, chunk, step, sharing, width, role_streams,
                role_substreams, 0 TIRAGE_QUEUE_ARGUMENTS);
}

#endif
#endif
