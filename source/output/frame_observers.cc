#include "crkfr/output/frame_observers.h"

namespace crkfr {

std::vector<std::function<void(const Frame &)>> &frame_observers() {
  static std::vector<std::function<void(const Frame &)>> observers;
  return observers;
}

}  // namespace crkfr
