// Under common random numbers every configuration makes the same draws. A work
// item runs its configurations one after another on the same replications, and
// the later ones read what the first computed. Results do not change.
//
// A sampler that turns exactly one uniform into a value shares it like this,
// with a key that stands for everything else the value depends on:
//
//     real x;
//     if (recall_real(s, key, &x)) return x;
//     return remember_real(s, key, quantile(uniform(s)));
//
// Without TIRAGE_SHARED_DRAWS all of this compiles to nothing.
#ifndef TIRAGE_MEMO_CL
#define TIRAGE_MEMO_CL

#define TIRAGE_KEY_SPAN (1ul << 32)
#define TIRAGE_KEY_TABLE (2ul << 32)
#define TIRAGE_KEY_STANDARD_NORMAL (3ul << 32)

// The key of the sampler by inversion from a table.
INLINE ulong table_key(Table t) { return TIRAGE_KEY_TABLE | t.id; }

#if TIRAGE_SHARED_DRAWS

#define TIRAGE_MEMO_DRAWS 512 // later draws of a replication are made afresh
#define TIRAGE_MEMO_ROWS 32

struct TirageMemo {
    uint length; // places whose keys are set
    ulong keys[TIRAGE_MEMO_DRAWS];
    bool has_uniform[TIRAGE_MEMO_DRAWS];
    real uniforms[TIRAGE_MEMO_DRAWS], reals[TIRAGE_MEMO_DRAWS];
    integer integers[TIRAGE_MEMO_DRAWS];

    // Whether each draw is below p, 32 draws to a row. Lanes that draw under a
    // condition drift apart, and each finds its own place among these bits.
    scalar p;
    uint row_count;
    word rows[TIRAGE_MEMO_ROWS + 1]; // the one past the last is read, but not used
    GeneratorState after_rows;
};

INLINE void tirage_clear_memo(TirageMemo *memo) { memo->length = memo->row_count = 0; }

INLINE void tirage_attach_memo(Stream *s, TirageMemo *memo) {
    s->memo = memo;
    s->drawn = s->stepped = s->trials = 0;
    s->trials_taken = s->outcomes = 0;
}

OUTLINE void tirage_skip(GeneratorState *state, const word *draws) {
    for (uint i = 0; any_lane(*draws > i); i++) {
        GeneratorState old = *state;
        GENERATOR(next)(state);
        GENERATOR(keep)(state, &old, *draws > i);
    }
}

// The state lags while draws come from the memo.
INLINE void tirage_catch_up(Stream *s) {
    if (!TIRAGE_SELDOM(s->stepped != s->drawn || s->trials)) return;
    GeneratorState state = s->state;
    word draws = s->trials_taken + (uint)(s->drawn - s->stepped);
    tirage_skip(&state, &draws);
    s->state = state;
    if (s->trials) s->drawn = TIRAGE_MEMO_DRAWS;
    s->stepped = s->drawn;
    s->trials = 0;
    s->trials_taken = 0;
}

// The state, for one draw in all lanes.
INLINE GeneratorState *tirage_advance(Stream *s) {
    tirage_catch_up(s);
    if (s->drawn == s->memo->length && s->drawn < TIRAGE_MEMO_DRAWS) {
        s->memo->keys[s->drawn] = 0;
        s->memo->has_uniform[s->drawn] = false;
        s->memo->length++;
    }
    s->stepped = ++s->drawn;
    return &s->state;
}

// The state, for a move after which places in the memo mean nothing.
INLINE GeneratorState *tirage_leave_memo(Stream *s) {
    tirage_catch_up(s);
    s->stepped = s->drawn = TIRAGE_MEMO_DRAWS;
    return &s->state;
}

INLINE bool tirage_in_memo(const Stream *s) { return s->drawn < s->memo->length && !s->trials; }
INLINE bool tirage_just_drew_in_memo(const Stream *s) { return s->drawn <= TIRAGE_MEMO_DRAWS; }

INLINE bool tirage_recall_uniform(Stream *s, real *u) {
    if (TIRAGE_SELDOM(!tirage_in_memo(s) || !s->memo->has_uniform[s->drawn])) return false;
    *u = s->memo->uniforms[s->drawn++];
    return true;
}

INLINE real tirage_remember_uniform(Stream *s, real u) {
    if (tirage_just_drew_in_memo(s)) s->memo->has_uniform[s->drawn - 1] = true, s->memo->uniforms[s->drawn - 1] = u;
    return u;
}

INLINE bool recall_real(Stream *s, ulong key, real *x) {
    if (TIRAGE_SELDOM(!tirage_in_memo(s) || s->memo->keys[s->drawn] != key)) return false;
    *x = s->memo->reals[s->drawn++];
    return true;
}

INLINE real remember_real(Stream *s, ulong key, real x) {
    if (tirage_just_drew_in_memo(s)) s->memo->keys[s->drawn - 1] = key, s->memo->reals[s->drawn - 1] = x;
    return x;
}

INLINE bool recall_integer(Stream *s, ulong key, integer *k) {
    if (TIRAGE_SELDOM(!tirage_in_memo(s) || s->memo->keys[s->drawn] != key)) return false;
    *k = s->memo->integers[s->drawn++];
    return true;
}

INLINE integer remember_integer(Stream *s, ulong key, integer k) {
    if (tirage_just_drew_in_memo(s)) s->memo->keys[s->drawn - 1] = key, s->memo->integers[s->drawn - 1] = k;
    return k;
}

// The next draws where they lie in the memo, or null unless all are there.
INLINE const integer *tirage_recall_integers(Stream *s, ulong key, int count) {
    if (s->drawn + count > s->memo->length || s->trials) return 0;
    ulong other = 0;
    for (int i = 0; i < count; i++) other |= s->memo->keys[s->drawn + i] ^ key;
    if (other) return 0;
    s->drawn += count;
    return s->memo->integers + s->drawn - count;
}

OUTLINE void tirage_add_row(TirageMemo *memo, bool twin) {
    GeneratorState state = memo->after_rows;
    word row = 0;
    for (int bit = 0; bit < 32; bit++) row = tirage_next_below(&state, twin, memo->p) ? row | (0x80000000u >> bit) : row;
    memo->rows[memo->row_count++] = row;
    memo->after_rows = state;
}

// Readies the outcomes of 32 more trials, in lanes that have made `taken` of at most `most`.
// It serves a stream that has so far been used only for trials of one probability.
INLINE bool tirage_ready_trials(Stream *s, scalar p, word taken, uint most) {
    if (!s->memo->row_count) s->memo->p = p, s->memo->after_rows = s->stream_start;
    if (s->memo->p != p || most + 32 > 32 * TIRAGE_MEMO_ROWS) return false;
    if (any_lane(taken + 32u > 32 * s->memo->row_count)) tirage_add_row(s->memo, s->twin);
    return true;
}

// Those outcomes, the first in the top bit.
INLINE word tirage_outcomes(const Stream *s, word taken, uint most) {
    word row = taken >> 5, shift = taken & 31u, low = s->memo->rows[0], high = s->memo->rows[1];
    for (uint r = 1; r < s->memo->row_count && r <= most / 32; r++) {
        low = row == r ? s->memo->rows[r] : low;
        high = row == r ? s->memo->rows[r + 1] : high;
    }
    return low << shift | (shift != 0u ? high >> (32u - shift) : 0u);
}

INLINE bool tirage_recall_trial(Stream *s, mask active, scalar p, mask *hit) {
    if (TIRAGE_SELDOM(s->drawn != 0)) return false;
    if (TIRAGE_SELDOM(s->trials % 32 == 0)) {
        if (!tirage_ready_trials(s, p, s->trials_taken, s->trials)) return false;
        s->outcomes = tirage_outcomes(s, s->trials_taken, s->trials);
    } else if (TIRAGE_SELDOM(s->memo->p != p)) {
        return false;
    }
    *hit = mask_and(active, as_integer(s->outcomes) >> 31);
    s->outcomes += s->outcomes & as_word(-one_if(active));
    s->trials_taken += as_word(one_if(active));
    s->trials++;
    return true;
}

#else

struct TirageMemo { char unused; };

INLINE void tirage_clear_memo(TirageMemo *memo) {}
INLINE void tirage_attach_memo(Stream *s, TirageMemo *memo) {}
INLINE GeneratorState *tirage_advance(Stream *s) { return &s->state; }
INLINE GeneratorState *tirage_leave_memo(Stream *s) { return &s->state; }
INLINE bool tirage_recall_uniform(Stream *s, real *u) { return false; }
INLINE real tirage_remember_uniform(Stream *s, real u) { return u; }
INLINE bool recall_real(Stream *s, ulong key, real *x) { return false; }
INLINE real remember_real(Stream *s, ulong key, real x) { return x; }
INLINE bool recall_integer(Stream *s, ulong key, integer *k) { return false; }
INLINE integer remember_integer(Stream *s, ulong key, integer k) { return k; }
INLINE bool tirage_recall_trial(Stream *s, mask active, scalar p, mask *hit) { return false; }

#endif
#endif
