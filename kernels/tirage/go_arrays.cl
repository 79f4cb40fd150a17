// The arrays of a kernel in several lanes. Part of go.cl.
#ifndef TIRAGE_GO_ARRAYS_CL
#define TIRAGE_GO_ARRAYS_CL

// A draw in turn i of n, taken from an array that is filled for several turns at once.
#define GO_AHEAD 16
#define GO_DRAW_AHEAD(one, many, s, ahead, i, n) \
    (TIRAGE_SHARED_DRAWS ? one(s) : ((i) % GO_AHEAD == 0 ? many(s, ahead, min((long)(n) - (i), (long)GO_AHEAD)) : (void)0, ahead[(i) % GO_AHEAD]))

INLINE void go_draw_log_rests(Stream *s, real *x, int count) {
    for (int i = 0; i < count; i++) x[i] = uniform(s);
    for (int i = 0; i < count; i++) x[i] = real_log1p(-x[i]);
}

// The element at an index that differs between lanes, of an array that all lanes share.
// Every lane's index must be in range.

// AVX-512 picks among the first 32 elements several times faster than it gathers. A shorter input
// is read past its end, into the slack that the worker leaves; the translator pads the other arrays.
#if TIRAGE_SLACK && LANES == 16 && defined(__AVX512F__) && TIRAGE_HAS_BUILTIN(__builtin_ia32_vpermi2varq512)
INLINE int16 go_pick_32(int16 low, int16 high, int16 index) { return __builtin_ia32_vpermi2vard512(low, index, high); }
INLINE long8 go_pick_half(long16 low, long16 high, long8 index) {
    return index < 16L ? __builtin_ia32_vpermi2varq512(low.lo, index, low.hi) : __builtin_ia32_vpermi2varq512(high.lo, index, high.hi);
}
INLINE long16 go_pick_64(long16 low, long16 high, int16 index) {
    return (long16)(go_pick_half(low, high, convert_long8(index.lo)), go_pick_half(low, high, convert_long8(index.hi)));
}
#define GO_PICK_32(a, index) go_pick_32(as_int16(vload16(0, a)), as_int16(vload16(1, a)), index)
#define GO_PICK_64(a, index) go_pick_64(as_long16(vload16(0, a)), as_long16(vload16(1, a)), index)
#if TIRAGE_SINGLE
#define GO_PICK_REAL(a, index) as_real(GO_PICK_32(a, index))
#else
#define GO_PICK_REAL(a, index) as_real(GO_PICK_64(a, index))
#endif
#define GO_IF_LOW(index, picked) \
    if (!any_lane(index > 31)) return picked
#else
#define GO_IF_LOW(index, picked)
#endif

INLINE real go_input_real(TABLE_SPACE const scalar *reals, integer index) {
    GO_IF_LOW(index, GO_PICK_REAL(reals, index));
    return gather_real(reals, index);
}
INLINE integer go_input_integer(TABLE_SPACE const uint *words, integer index) {
    GO_IF_LOW(index, GO_PICK_32(words, index));
    return as_integer(gather_word(words, index));
}
INLINE wide go_input_wide(TABLE_SPACE const uint *words, integer index) {
    // As pairs of words, since they may start at an odd one.
    GO_IF_LOW(index, go_pick_64((long16)(as_long8(vload16(0, words)), as_long8(vload16(1, words))),
                                (long16)(as_long8(vload16(2, words)), as_long8(vload16(3, words))), index));
    return GO_SIGNED(to_long_word(gather_word(words + 1, 2 * index)) << 32 | to_long_word(gather_word(words, 2 * index)));
}

#define GO_SHARED_ARRAY(get, type, element, pick) \
    INLINE type get(element *a, integer index) { \
        GO_IF_LOW(index, pick(a, index)); \
        return (type)(TIRAGE_GATHER(a, index)); \
    }

GO_SHARED_ARRAY(go_private_real, real, const scalar, GO_PICK_REAL)
GO_SHARED_ARRAY(go_private_integer, integer, const int, GO_PICK_32)
GO_SHARED_ARRAY(go_private_wide, wide, const long, GO_PICK_64)
GO_SHARED_ARRAY(go_constant_real, real, __constant scalar, GO_PICK_REAL)
GO_SHARED_ARRAY(go_constant_integer, integer, __constant int, GO_PICK_32)
GO_SHARED_ARRAY(go_constant_wide, wide, __constant long, GO_PICK_64)

// Of an array that each lane has for itself, which lies as [index][lane]. Up to
// some length it is quicker to pass over all elements than to take the lanes apart.
#define GO_LONGEST_PASS 12

INLINE integer go_own_place(integer index) { return index * LANES + to_integer(tirage_lane_numbers()); }

#define GO_OWN_ARRAY(get, set, type, element, chooser) \
    INLINE type get(const type *a, int length, integer index) { \
        if (length <= GO_LONGEST_PASS) { \
            type x = a[0]; \
            for (int i = 1; i < length; i++) x = chooser(index == i, a[i], x); \
            return x; \
        } \
        integer place = go_own_place(index); \
        return (type)(TIRAGE_GATHER(((const element *)a), place)); \
    } \
    INLINE void set(type *a, int length, integer index, type x, mask active) { \
        if (length <= GO_LONGEST_PASS) { \
            for (int i = 0; i < length; i++) a[i] = chooser(active & (index == i), x, a[i]); \
            return; \
        } \
        /* An idle lane writes its first element back. */ \
        int places[LANES]; \
        element values[LANES]; \
        store_lanes(go_own_place(index & active), places); \
        store_lanes(chooser(active, x, a[0]), values); \
        _Pragma("unroll") for (int lane = 0; lane < LANES; lane++) ((element *)a)[places[lane]] = values[lane]; \
    }

GO_OWN_ARRAY(go_own_real, go_set_own_real, real, scalar, choose)
GO_OWN_ARRAY(go_own_integer, go_set_own_integer, integer, int, go_choose_integer)
GO_OWN_ARRAY(go_own_wide, go_set_own_wide, wide, long, go_choose_wide)

#endif
