// Inverts a tabulated cdf, usually with one 32-bit gather. distapi/guide.go
// builds the table and explains its cells.
#ifndef TIRAGE_GUIDE_CL
#define TIRAGE_GUIDE_CL
#include "tirage/lanes.cl"

#define TIRAGE_GUIDE_KEY_BITS 31
#define TIRAGE_GUIDE_SUBCELL_BITS 4

INLINE uint tirage_guide_shift(Table t) { return t.words[1]; }
INLINE int tirage_guide_count(Table t) { return t.words[2]; }
INLINE int tirage_guide_first(Table t) { return t.words[3]; }
INLINE TABLE_SPACE const uint *tirage_guide_cells(Table t) { return t.words + 4; }

// The law's own reals follow the cdf.
INLINE TABLE_SPACE const scalar *tirage_guide_own_reals(Table t) { return t.reals + tirage_guide_count(t); }

INLINE mask tirage_guide_crowded(word entry) { return as_integer(entry) < 0; }

// Whether an entry is crowded or a tie.
INLINE mask tirage_guide_undecided(word entry, uint shift) {
    return tirage_guide_crowded(entry) || (~entry & ((1u << shift) - 1u)) == 0u;
}

// The index of the first cdf that reaches u. All lanes take the same number of steps.
INLINE integer tirage_guide_bisect(Table t, real u) {
    integer index = 0;
    for (int left = tirage_guide_count(t); left > 1; left -= left / 2)
        index = to_mask(gather_real(t.reals, index + (left / 2 - 1)) < u) ? index + left / 2 : index;
    return index;
}

// The first outcome whose cdf is at least u. Every lane's u must be in [0, 1).
INLINE integer tirage_guide_find(Table t, real u) {
    uint shift = tirage_guide_shift(t);
    TABLE_SPACE const uint *cells = tirage_guide_cells(t);
    word key = as_word(to_integer(u * 0x1p31f));
    word entry = gather_word(cells, as_integer(key >> shift)) + key;
    if (any_lane_rarely(tirage_guide_undecided(entry, shift))) {
        uint count = 1u << (TIRAGE_GUIDE_KEY_BITS - shift);
        word block = (entry >> shift) - count;
        word subcell = (key >> (shift - TIRAGE_GUIDE_SUBCELL_BITS)) & ((1u << TIRAGE_GUIDE_SUBCELL_BITS) - 1u);
        word place = tirage_guide_crowded(entry) ? count + (block << TIRAGE_GUIDE_SUBCELL_BITS) + subcell : key >> shift;
        entry = gather_word(cells, as_integer(place)) + key;
        mask undecided = tirage_guide_undecided(entry, shift);
        if (any_lane_rarely(undecided)) entry = undecided ? as_word(tirage_guide_bisect(t, u)) << shift : entry;
    }
    return as_integer(entry >> shift) + tirage_guide_first(t);
}

#endif
