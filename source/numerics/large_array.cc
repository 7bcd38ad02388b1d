#include "crkfr/numerics/large_array.h"

#include <sys/mman.h>

#include <memory>

namespace crkfr {

SimdArray large_array(std::size_t size) {
  constexpr std::size_t page = std::size_t{1} << 21;
  SimdArray values;
  values.reserve(size);
  // Only whole pages, so that it takes no more memory. The advice counts when a page is first written.
  void *first = values.data();
  std::size_t bytes = size * sizeof(Simd);
  if (std::align(page, page, first, bytes)) madvise(first, bytes / page * page, MADV_HUGEPAGE);
  values.assign(size, Simd(0.));
  return values;
}

}  // namespace crkfr
