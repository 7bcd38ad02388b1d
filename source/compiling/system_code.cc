#include "crkfr/compiling/system_code.h"

#include <fmt/format.h>

namespace crkfr {

std::string Part::type() const {
  std::string text = fmt::format("{}<System, MetricOf<System, {}>", name, curved);
  for (const int number : numbers) text += fmt::format(", {}", number);
  return text + ">";
}

std::string SystemCode::library_source(const std::string &body) {
  return fmt::format(R"({}#include "crkfr/kernels/common.h"
static_assert(crkfr::lanes == {}, "this compiler builds for another processor than the program's");
#define CRKFR_EXPORTED extern "C" __attribute__((visibility("default")))
{})",
                     by_precision("", "#define CRKFR_SINGLE\n"), lanes, body);
}

std::vector<std::string> SystemCode::sources_of(const std::vector<Part> &parts) const {
  std::vector<std::string> sources;
  if (!built_in.empty()) return sources;
  sources.reserve(parts.size());
  for (const Part &part : parts)
    sources.push_back(library_source(fmt::format(R"({}{}#include "crkfr/kernels/{}.h"
namespace crkfr {{
using System = {};
CRKFR_EXPORTED void *crkfr_entry(const PartInput &input) {{ return make_part<{}>(input); }}
}}
)",
                                                 part.has_law ? law : "", text, part.header, type, part.type())));
  return sources;
}

MakePart SystemCode::maker_of(const Part &part) const {
  if (!built_in.empty()) return built_in.at(part.type());
  return reinterpret_cast<MakePart>(load_functions(sources_of({part}), notices)[0]);
}

}  // namespace crkfr
