// On a CPU, each core takes whole blocks from a queue, and summarises one while it is still in
// the core's cache. Unless the host wants the values, the next block overwrites it. Part of simulate.cl.
#ifndef TIRAGE_QUEUE_CL
#define TIRAGE_QUEUE_CL

// The host writes this; with no seats, a launch has no queue.
typedef struct {
    uint seats, seats_taken; // a seat is a core's room for one block
    uint items, items_taken;
    uint keeps_values;
    uint series, size, triples, third_blocks;
} TirageQueue;

#define TIRAGE_QUEUE_PARAMETERS \
    , __global TirageQueue *queue, __global const int *shape, __global double *moments, __global double *thirds
#define TIRAGE_QUEUE_ARGUMENTS , queue, shape, moments, thirds

OUTLINE void tirage_summarise_block(__global const scalar *block, ulong b, int n TIRAGE_QUEUE_PARAMETERS) {
    ulong series = queue->series, size = queue->size, triples = b < queue->third_blocks ? queue->triples : 0;
    for (ulong i = 0; i < size + triples; i++) tirage_moment(block, n, shape, i, i < series, size, moments + b * size, thirds + b * triples);
}

#endif
