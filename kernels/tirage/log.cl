// The log of the values that a translated model gives to its tallies, from which the host
// makes quantiles. Unless the host sets TIRAGE_LOGS, there is none, and it costs nothing.
//
// An entry is four scalars: the replication within the launch, the tally, the value and its weight.
// Entries come in any order. The first holds only their number, which goes on rising when the log is full.
#ifndef TIRAGE_LOG_CL
#define TIRAGE_LOG_CL

#if TIRAGE_LOGS

typedef struct {
    __global scalar *entries;
    ulong room, first_tally, last_tally;
    ulong replication, count; // of the first lane, and of the launch
    real parts[3];            // of the entry that is being made
} TirageLog;

OUTLINE void tirage_log_entry(const TirageLog *log, const mask *active) {
    scalar tallies[LANES], values[LANES], weights[LANES];
    store_lanes(log->parts[0], tallies);
    store_lanes(log->parts[1], values);
    store_lanes(choose(*active, log->parts[2], (real)0), weights);
    uint count = 0;
    for (int lane = 0; lane < LANES; lane++) {
        if (log->replication + lane >= log->count || tallies[lane] < log->first_tally || tallies[lane] > log->last_tally) weights[lane] = 0;
        count += weights[lane] > 0;
    }
    if (count == 0) return;
    ulong at = atomic_add((volatile __global uint *)log->entries, count);
    if (at + count > log->room) return;
    for (int lane = 0; lane < LANES; lane++)
        if (weights[lane] > 0) {
            __global scalar *entry = log->entries + 4 * ++at;
            entry[0] = log->replication + lane, entry[1] = tallies[lane], entry[2] = values[lane], entry[3] = weights[lane];
        }
}

__kernel void tirage_clear_log(__global uint *entries) {
    if (get_global_id(0) == 0) *entries = 0;
}

// Sets a part of the next entry. The last part adds the entry.
#define GO_LOG(log, part, x, active) \
    do { \
        mask tirage_active = active; \
        (log).parts[part] = x; \
        if (part == 2) tirage_log_entry(&(log), &tirage_active); \
    } while (0)

#else
#define GO_LOG(log, part, x, active)
#endif

#endif
