// The kinds of a thing that files register as the program starts, in an order that does not depend on the linker.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <tuple>
#include <vector>

namespace crkfr {

template <class Thing, class... Arguments>
class RankedList {
 public:
  struct Kind {
    std::string name;
    int rank;
    std::shared_ptr<Thing> (*create)(Arguments...);
  };

  /// By rank, and then by name.
  static std::vector<Kind> &kinds();

  /// A kind replaces an earlier one of its name.
  template <class Made>
  static void add(const char *name, int rank) {
    std::vector<Kind> &all = kinds();
    all.erase(std::remove_if(all.begin(), all.end(), [&](const Kind &known) { return known.name == name; }), all.end());
    all.push_back({name, rank, [](Arguments... arguments) -> std::shared_ptr<Thing> {
                     return std::make_shared<Made>(arguments...);
                   }});
    std::sort(all.begin(), all.end(),
              [](const Kind &a, const Kind &b) { return std::tie(a.rank, a.name) < std::tie(b.rank, b.name); });
  }
};

}  // namespace crkfr
