// Arrays and tables that the host prepared. Part of lanes.cl.
#ifndef TIRAGE_TABLE_CL
#define TIRAGE_TABLE_CL

#ifndef TABLE_SPACE
#define TABLE_SPACE __global
#endif

// What distapi.Prepared's DeviceData returned.
typedef struct {
    TABLE_SPACE const scalar *reals;
    TABLE_SPACE const uint *words;
    uint id; // the same for two tables only if their contents are
} Table;

typedef struct {
    TABLE_SPACE const scalar *reals;
    TABLE_SPACE const uint *words;
    TABLE_SPACE const uint *directory; // for each table: where its reals and words start, and its id
    int length;
} TableList;

// A macro, since Oclgrind cannot run an inlined function that returns a struct.
#define table_at(list, index) \
    ((Table){(list).reals + (list).directory[3 * (index)], (list).words + (list).directory[3 * (index) + 1], \
             (list).directory[3 * (index) + 2]})

// The first word of a law's table, as in distapi/table.go.
enum {
    TIRAGE_NORMAL_TABLE = 0x7ab1e000,
    TIRAGE_LOGNORMAL_TABLE,
    TIRAGE_EXPONENTIAL_TABLE,
    TIRAGE_GAMMA_TABLE,
    TIRAGE_POISSON_TABLE,
    TIRAGE_TRUNCATED_NORMAL_TABLE,
    TIRAGE_DISCRETE_TABLE,
    TIRAGE_ALIAS_TABLE,
    TIRAGE_PIECEWISE_LINEAR_TABLE,
    TIRAGE_MULTIVARIATE_NORMAL_TABLE,
};

// Another law's table gives NaN, which is no law's valid parameter.
INLINE scalar tirage_parameter(Table t, uint kind, int i) { return t.words[0] == kind ? t.reals[i] : NAN; }

// For tables that are more than parameters, these end a function that was given
// another law's. A draw returns what is likely to end the caller's loop: NaN, or 1 for a count.
#define TIRAGE_EXPECT(t, kind) \
    if (TIRAGE_SELDOM(t.words[0] != kind)) return NAN
#define TIRAGE_EXPECT_FOR_DRAW(s, t, kind, failed) \
    if (TIRAGE_SELDOM(t.words[0] != kind)) return s->misused = true, (failed)

#if LANES == 1
#define TIRAGE_GATHER(a, i) a[i]
#elif LANES == 2
#define TIRAGE_GATHER(a, i) a[i.s0], a[i.s1]
#elif LANES == 4
#define TIRAGE_GATHER(a, i) a[i.s0], a[i.s1], a[i.s2], a[i.s3]
#elif LANES == 8
#define TIRAGE_GATHER(a, i) a[i.s0], a[i.s1], a[i.s2], a[i.s3], a[i.s4], a[i.s5], a[i.s6], a[i.s7]
#else
#define TIRAGE_GATHER(a, i) \
    a[i.s0], a[i.s1], a[i.s2], a[i.s3], a[i.s4], a[i.s5], a[i.s6], a[i.s7], \
    a[i.s8], a[i.s9], a[i.sa], a[i.sb], a[i.sc], a[i.sd], a[i.se], a[i.sf]
#endif

// array[index], lane by lane. Every lane's index must be in range.
INLINE real gather_real(TABLE_SPACE const scalar *array, integer index) {
    return (real)(TIRAGE_GATHER(array, index));
}
INLINE word gather_word(TABLE_SPACE const uint *array, integer index) {
    return (word)(TIRAGE_GATHER(array, index));
}

#endif
