#include "crkfr/input/on_demand.h"

#include <fmt/format.h>

namespace crkfr {

std::shared_ptr<Physics> compiled_from_headers(const std::vector<std::string> &headers, const std::string &type,
                                               const KeptConstants &constants, int dim, const Variables &variables,
                                               SystemToCompile system) {
  system.source = [=, fluxes = system.flux_names](const std::string &flux) {
    std::string text;
    for (const std::string &header : headers) text += fmt::format("#include \"crkfr/equations/{}.h\"\n", header);
    text += fmt::format(R"(
namespace crkfr {{
using CompiledSystem = {};
template <>
inline constexpr int only_flux<CompiledSystem> = {};
}}
)",
                        type, std::find(fluxes.begin(), fluxes.end(), flux) - fluxes.begin());
    return SystemSource{text, constants};
  };
  return compiled_on_demand(dim, variables, std::move(system));
}

}  // namespace crkfr
