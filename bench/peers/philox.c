// Prints how many uniforms Random123's Philox4x32-10 makes per second on one core.
#include <Random123/philox.h>
#include <stdio.h>
#include <time.h>

int main(void) {
    enum { BLOCKS = 1 << 27 };
    double sums[4] = {0};
    clock_t start = clock();
    for (uint32_t i = 0; i < BLOCKS; i++) {
        philox4x32_ctr_t block = philox4x32((philox4x32_ctr_t){{i}}, (philox4x32_key_t){{0}});
        for (int k = 0; k < 4; k++) sums[k] += (block.v[k] + 0.5) * 0x1p-32;
    }
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    printf("%g %g\n", 4.0 * BLOCKS / seconds, (sums[0] + sums[1] + sums[2] + sums[3]) / (4.0 * BLOCKS));
}
