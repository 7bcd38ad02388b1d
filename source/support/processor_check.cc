#include "crkfr/support/processor_check.h"

#include <unistd.h>

#include <cstdio>

#if defined(__x86_64__)

namespace crkfr {

__attribute__((target("arch=x86-64"))) void check_processor() {
  __builtin_cpu_init();
  const char *missing = nullptr;
#define CRKFR_NEED(feature) missing = __builtin_cpu_supports(feature) ? missing : (feature)
#ifdef __AVX512VL__
  CRKFR_NEED("avx512vl");
#endif
#ifdef __AVX512F__
  CRKFR_NEED("avx512f");
#endif
#ifdef __BMI2__
  CRKFR_NEED("bmi2");
#endif
#ifdef __FMA__
  CRKFR_NEED("fma");
#endif
#ifdef __AVX__
  CRKFR_NEED("avx");
#endif
#ifdef __SSE4_2__
  CRKFR_NEED("sse4.2");
#endif
#ifdef __AVX2__
  CRKFR_NEED("avx2");
#endif
  if (!missing) return;
  dprintf(STDERR_FILENO,
          "Error: this build of crkfr needs a processor with %s, which this one lacks. Build it on this machine, "
          "or with -DCRKFR_ARCH=x86-64.\n",
          missing);
  _exit(1);
}

}  // namespace crkfr

#endif
