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

INLINE double8 tirage_eight(TirageSeries s, int at) {
    double8 x = convert_double8(vload8(0, s.column + at));
    return s.minus ? x - convert_double8(vload8(0, s.minus + at)) : x;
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

INLINE double tirage_mean(TirageSeries s, int n) {
    double shift = tirage_eight(s, 0).s0;
    double8 sums = 0;
    int at = 0;
    for (; at + 8 <= n; at += 8) sums += tirage_eight(s, at) - shift;
    if (at < n) sums += tirage_first(tirage_eight(s, at) - shift, n - at);
    return shift + tirage_total(sums) / n;
}

INLINE double tirage_comoment(TirageSeries a, double mean_a, TirageSeries b, double mean_b, int n) {
    double8 sums = 0;
    int at = 0;
    for (; at + 8 <= n; at += 8) sums += (tirage_eight(a, at) - mean_a) * (tirage_eight(b, at) - mean_b);
    if (at < n) sums += tirage_first((tirage_eight(a, at) - mean_a) * (tirage_eight(b, at) - mean_b), n - at);
    return tirage_total(sums);
}

INLINE double tirage_third(TirageSeries a, double mean_a, TirageSeries b, double mean_b, TirageSeries c, double mean_c, int n) {
    double8 sums = 0;
    for (int at = 0; at < n; at += 8)
        sums += tirage_first((tirage_eight(a, at) - mean_a) * (tirage_eight(b, at) - mean_b) * (tirage_eight(c, at) - mean_c), n - at);
    return tirage_total(sums);
}

// Computes the moments from `begin` to `end` of every block, `chunk` to a work
// item. The means come first and need a launch before the co-moments. Those from
// `size` on are third co-moments, and go to `thirds`. shape has three numbers per
// moment: a mean's columns, or a co-moment's series.
__kernel void tirage_summarise(__global const scalar *out, __global const int *shape, __global double *moments,
                               __global double *thirds, ulong count, ulong columns, ulong size, ulong begin, ulong end,
                               ulong chunk) {
    ulong blocks = (count + TIRAGE_BLOCK - 1) / TIRAGE_BLOCK, task = get_global_id(0) * chunk;
    ulong b = task / (end - begin), i = begin + task % (end - begin);
    for (ulong done = 0; done < chunk && b < blocks; done++) {
        __global const scalar *block = out + b * columns * TIRAGE_BLOCK;
        __global double *own = moments + b * size;
        int n = min(count - b * TIRAGE_BLOCK, (ulong)TIRAGE_BLOCK), x = shape[3 * i], y = shape[3 * i + 1], z = shape[3 * i + 2];
        TirageSeries first, second, third;
        if (begin == 0) {
            tirage_find_series(&first, block, shape + 3 * i);
            own[i] = tirage_mean(first, n);
        } else {
            tirage_find_series(&first, block, shape + 3 * x);
            tirage_find_series(&second, block, shape + 3 * y);
            if (begin < size) {
                own[i] = tirage_comoment(first, own[x], second, own[y], n);
            } else {
                tirage_find_series(&third, block, shape + 3 * z);
                thirds[b * (end - begin) + i - begin] = tirage_third(first, own[x], second, own[y], third, own[z], n);
            }
        }
        if (++i == end) i = begin, b++;
    }
}

// Copies some columns of every block, `chunk` blocks to a work item, so that the host reads only those.
__kernel void tirage_gather(__global const scalar *out, __global const uint *wanted, __global scalar *gathered, ulong blocks,
                            ulong columns, ulong count, ulong chunk) {
    for (ulong b = get_global_id(0) * chunk, end = min(b + chunk, blocks); b < end; b++)
        for (ulong k = 0; k < count; k++)
            for (int at = 0; at < TIRAGE_BLOCK / 8; at++)
                vstore8(vload8(at, out + (b * columns + wanted[k]) * TIRAGE_BLOCK), at, gathered + (b * count + k) * TIRAGE_BLOCK);
}

#endif
