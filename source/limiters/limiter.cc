#include "crkfr/limiters/limiter.h"

namespace crkfr {

template <>
std::vector<LimiterKinds::Kind> &LimiterKinds::kinds() {
  static std::vector<Kind> registered;
  return registered;
}

Limiters::Limiters(const Physics &physics) {
  for (const LimiterKinds::Kind &kind : LimiterKinds::kinds())
    if (const std::shared_ptr<Limiter> limiter = kind.create(physics); limiter->is_needed()) {
      act_on_all_cells = act_on_all_cells || limiter->acts_on_all_cells();
      list.push_back(limiter);
    }
}

void Limiters::apply(const LimitedCells &cells) const {
  for (const std::shared_ptr<Limiter> &limiter : list) limiter->note(cells);
  for (const std::shared_ptr<Limiter> &limiter : list) limiter->apply(cells);
}

}  // namespace crkfr
