// The means and co-moments of each block of outputs, by the very operations of
// summary.Shape.Summarise: eight running sums whatever the lanes, always in double.
#ifndef TIRAGE_SUMMARISE_CL
#define TIRAGE_SUMMARISE_CL
#pragma OPENCL EXTENSION cl_khr_fp64 : enable

// A column of a block, less another unless minus is null.
typedef struct {
    __global const scalar *column, *minus;
} TirageSeries;

INLINE void tirage_find_series(TirageSeries *s, __global const scalar *block, __global const int *columns) {
    s->column = block + columns[0] * TIRAGE_BLOCK;
    s->minus = columns[1] < 0 ? 0 : block + columns[1] * TIRAGE_BLOCK;
}

// Columns are aligned, and PoCL's vload goes piece by piece.
typedef TIRAGE_JOIN(TIRAGE_FLOAT, 8) TirageEight;
#if TIRAGE_SINGLE
#define TIRAGE_EIGHT_AT(place) convert_double8(*(__global const TirageEight *)(place))
#else
#define TIRAGE_EIGHT_AT(place) (*(__global const TirageEight *)(place))
#endif

INLINE double8 tirage_eight(TirageSeries s, int at) {
    double8 x = TIRAGE_EIGHT_AT(s.column + at);
    return s.minus ? x - TIRAGE_EIGHT_AT(s.minus + at) : x;
}

// Zero in place of the terms past the end of a block.
INLINE double8 tirage_first(double8 terms, int count) {
    return (long8)(0, 1, 2, 3, 4, 5, 6, 7) < (long)count ? terms : (double8)0;
}

INLINE double tirage_total(double8 sums) {
    double4 four = sums.lo + sums.hi;
    double2 two = four.lo + four.hi;
    return two.x + two.y;
}

// Whole blocks get a loop for each kind of series, with no test inside.
#define TIRAGE_WHOLE_BLOCK(term) _Pragma("unroll 4") for (int at = 0; at < TIRAGE_BLOCK; at += 8) sums += term
#define TIRAGE_PLAIN(s) TIRAGE_EIGHT_AT(s.column + at)
#define TIRAGE_LESS(s) (TIRAGE_EIGHT_AT(s.column + at) - TIRAGE_EIGHT_AT(s.minus + at))

INLINE double tirage_mean(TirageSeries s, int n) {
    double shift = tirage_eight(s, 0).s0;
    double8 sums = 0;
    if (n < TIRAGE_BLOCK) for (int at = 0; at < n; at += 8) sums += tirage_first(tirage_eight(s, at) - shift, n - at);
    else if (s.minus) TIRAGE_WHOLE_BLOCK(TIRAGE_LESS(s) - shift);
    else TIRAGE_WHOLE_BLOCK(TIRAGE_PLAIN(s) - shift);
    return shift + tirage_total(sums) / n;
}

INLINE double tirage_comoment(TirageSeries a, double mean_a, TirageSeries b, double mean_b, bool square, int n) {
    double8 sums = 0;
    if (n < TIRAGE_BLOCK || (a.minus && !b.minus))
        for (int at = 0; at < n; at += 8) sums += tirage_first((tirage_eight(a, at) - mean_a) * (tirage_eight(b, at) - mean_b), n - at);
    else if (square && a.minus) TIRAGE_WHOLE_BLOCK((TIRAGE_LESS(a) - mean_a) * (TIRAGE_LESS(a) - mean_a));
    else if (square) TIRAGE_WHOLE_BLOCK((TIRAGE_PLAIN(a) - mean_a) * (TIRAGE_PLAIN(a) - mean_a));
    else if (a.minus) TIRAGE_WHOLE_BLOCK((TIRAGE_LESS(a) - mean_a) * (TIRAGE_LESS(b) - mean_b));
    else if (b.minus) TIRAGE_WHOLE_BLOCK((TIRAGE_PLAIN(a) - mean_a) * (TIRAGE_LESS(b) - mean_b));
    else TIRAGE_WHOLE_BLOCK((TIRAGE_PLAIN(a) - mean_a) * (TIRAGE_PLAIN(b) - mean_b));
    return tirage_total(sums);
}

INLINE double tirage_third(TirageSeries a, double mean_a, TirageSeries b, double mean_b, TirageSeries c, double mean_c, int n) {
    double8 sums = 0;
    for (int at = 0; at < n; at += 8)
        sums += tirage_first((tirage_eight(a, at) - mean_a) * (tirage_eight(b, at) - mean_b) * (tirage_eight(c, at) - mean_c), n - at);
    return tirage_total(sums);
}

// Computes moment i of a block that has n replications. The means come first, and the co-moments
// need them. Those from `size` on are third co-moments, and go to `thirds`. shape has three
// numbers per moment: a mean's columns, or a co-moment's series.
INLINE void tirage_moment(__global const scalar *block, int n, __global const int *shape, ulong i, bool is_mean, ulong size,
                          __global double *moments, __global double *thirds) {
    int x = shape[3 * i], y = shape[3 * i + 1], z = shape[3 * i + 2];
    TirageSeries first, second, third;
    if (is_mean) {
        tirage_find_series(&first, block, shape + 3 * i);
        moments[i] = tirage_mean(first, n);
        return;
    }
    tirage_find_series(&first, block, shape + 3 * x);
    tirage_find_series(&second, block, shape + 3 * y);
    if (i < size) {
        moments[i] = tirage_comoment(first, moments[x], second, moments[y], x == y, n);
    } else {
        tirage_find_series(&third, block, shape + 3 * z);
        thirds[i - size] = tirage_third(first, moments[x], second, moments[y], third, moments[z], n);
    }
}

// Computes the moments from `begin` to `end` of every block, `chunk` to a work item.
// The means, the co-moments and the third co-moments each need a launch.
__kernel void tirage_summarise(__global const scalar *out, __global const int *shape, __global double *moments,
                               __global double *thirds, ulong count, ulong columns, ulong size, ulong begin, ulong end,
                               ulong chunk) {
    ulong blocks = (count + TIRAGE_BLOCK - 1) / TIRAGE_BLOCK, task = get_global_id(0) * chunk;
    ulong b = task / (end - begin), i = begin + task % (end - begin);
    for (ulong done = 0; done < chunk && b < blocks; done++) {
        int n = min(count - b * TIRAGE_BLOCK, (ulong)TIRAGE_BLOCK);
        tirage_moment(out + b * columns * TIRAGE_BLOCK, n, shape, i, begin == 0, size, moments + b * size,
                      thirds + (begin < size ? 0 : b * (end - begin)));
        if (++i == end) i = begin, b++;
    }
}

// Copies some columns of every block, `chunk` blocks to a work item, so that the host reads only those.
__kernel void tirage_gather(__global const scalar *out, __global const uint *wanted, __global scalar *gathered, ulong blocks,
                            ulong columns, ulong count, ulong chunk) {
    for (ulong b = get_global_id(0) * chunk, end = min(b + chunk, blocks); b < end; b++)
        for (ulong k = 0; k < count; k++)
            for (int at = 0; at < TIRAGE_BLOCK / 8; at++)
                ((__global TirageEight *)(gathered + (b * count + k) * TIRAGE_BLOCK))[at] =
                    ((__global const TirageEight *)(out + (b * columns + wanted[k]) * TIRAGE_BLOCK))[at];
}

#endif
