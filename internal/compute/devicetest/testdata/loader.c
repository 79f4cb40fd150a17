// An OpenCL loader that passes all calls on to the real one, REAL_LOADER, and misbehaves on request.
//   FAULTY_GPUS          all devices are GPUs; =first only the first is
//   FAULTY_FIRST=single  the first device has no doubles; =old OpenCL C 1.1; =broken it builds nothing
//   FAULTY_LAUNCH=FILE   the process that removes FILE fails every launch from then on
//   FAULTY_SIGNAL=N      the process gets signal N while it lists the platforms; with -N, at its first launch
//   FAULTY_LOG=FILE      gets a line for each build, with its options, and for each release
#include <dlfcn.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// No call has more than nine arguments, and each travels as a long does.
#define CALL(name) long name(long a, long b, long c, long d, long e, long f, long g, long h, long i)
#define PASS ((CALL((*)))dlsym(dlopen(REAL_LOADER, RTLD_NOW), __func__))(a, b, c, d, e, f, g, h, i)
#define PLAIN(name) CALL(name) { return PASS; }

PLAIN(clGetPlatformInfo) PLAIN(clGetDeviceIDs) PLAIN(clCreateContext) PLAIN(clCreateCommandQueue)
PLAIN(clCreateProgramWithSource) PLAIN(clGetProgramBuildInfo) PLAIN(clCreateKernel) PLAIN(clSetKernelArg)
PLAIN(clCreateBuffer) PLAIN(clReleaseMemObject) PLAIN(clEnqueueReadBuffer) PLAIN(clFinish)

enum { TYPE = 0x1000, EXTENSIONS = 0x1030, LANGUAGE = 0x103D, GPU = 4, OUT_OF_RESOURCES = -5, BUILD_FAILURE = -11 };

static int is_first(long device) {
    static long first;
    if (!first) first = device;
    return device == first;
}

static int has_fault(long device, const char *fault) {
    return is_first(device) && getenv("FAULTY_FIRST") && !strcmp(getenv("FAULTY_FIRST"), fault);
}

static void note(const char *what, const char *detail) {
    FILE *log = getenv("FAULTY_LOG") ? fopen(getenv("FAULTY_LOG"), "a") : NULL;
    if (log) fprintf(log, "%s %s\n", what, detail), fclose(log);
}

static void signal_if(int sign) {
    int number = getenv("FAULTY_SIGNAL") ? sign * atoi(getenv("FAULTY_SIGNAL")) : 0;
    if (number > 0) kill(getpid(), number), sleep(10);
}

CALL(clGetPlatformIDs) { return signal_if(1), PASS; }

CALL(clGetDeviceInfo) {
    int status = PASS, what = b;
    char *value = (char *)d;
    if (status || !value) return status;
    if (what == TYPE && getenv("FAULTY_GPUS") && (strcmp(getenv("FAULTY_GPUS"), "first") || is_first(a))) *(long *)value = GPU;
    if (has_fault(a, "single") && what == EXTENSIONS) memset(value, ' ', strlen(value));
    if (has_fault(a, "old") && what == LANGUAGE) memcpy(value, "OpenCL C 1.1", 12);
    return 0;
}

CALL(clBuildProgram) {
    note("build", (char *)d);
    return has_fault(*(long *)c, "broken") ? BUILD_FAILURE : PASS;
}

CALL(clEnqueueNDRangeKernel) {
    static int lost;
    signal_if(-1);
    lost |= getenv("FAULTY_LAUNCH") && !unlink(getenv("FAULTY_LAUNCH"));
    return lost ? OUT_OF_RESOURCES : PASS;
}

CALL(clReleaseKernel) { return note("release", "kernel"), PASS; }
CALL(clReleaseProgram) { return note("release", "program"), PASS; }
