#include "crkfr/observers/result_names.h"

#include "crkfr/support/text.h"

#include <algorithm>
#include <set>

namespace crkfr {
namespace {

using Names = std::vector<std::string>;

bool has(const Names &names, const std::string &name) { return std::count(names.begin(), names.end(), name) > 0; }

/// The key of `Output` by which the user has put a name among these, or null.
const char *output_key(const std::string &name, const Names &names, const OutputSettings &output) {
  const auto place_in = [&](const Quantities &list) {
    const bool is_part = std::all_of(list.columns.begin(), list.columns.end(),
                                     [&](const std::string &column) { return has(names, column); });
    int place = -1;
    for (const Quantities::Entry &entry : list.entries)
      for (int i = entry.first; i < entry.first + entry.n_components && is_part; ++i)
        if (entry.name == name || list.columns[i] == name) place = i;
    return place;
  };
  if (const int place = place_in(output.statistics); place >= 0)
    return place < output.n_integrals                     ? "Integrals"
           : place < output.n_integrals + output.n_minima ? "Minima"
                                                          : "Maxima";
  if (place_in(output.averages) >= 0) return "Averages";
  return place_in(output.fields) >= 0 || place_in(output.of_averages) >= 0 ? "Fields" : nullptr;
}

std::string origin_of(const std::string &name, const Names &names, const Parameters &parameters, const Case &input) {
  if (const char *key = output_key(name, names, input.output)) return parameters.at("Output", key).where;
  for (const char *key : {"Equations/Tracers", "System/Given", "System/Primitive", "System/Conserved"})
    for (const Resolved &entry : parameters.resolved)
      if (entry.section + "/" + entry.key.name == key && entry.value.find(name) != std::string::npos)
        return entry.where;
  return parameters.file.path.string();
}

}  // namespace

Names checked_names(const std::string &result, Names names, const Parameters &parameters, const Case &input) {
  std::set<std::string> taken;
  for (const std::string &name : names)
    if (!taken.insert(name).second)
      throw bad_input(origin_of(name, names, parameters, input) + ": the name " + in_quotes(name) +
                      " is taken by another result in " + result + ". Choose another.");
  return names;
}

}  // namespace crkfr
