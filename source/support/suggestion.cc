// Finds the name that a user probably meant.
#include "crkfr/support/text.h"

#include <algorithm>
#include <numeric>

namespace crkfr {
namespace {

/// Swapping two letters counts as one edit.
int edit_distance(const std::string &a, const std::string &b) {
  std::vector<std::vector<int>> cost(a.size() + 1, std::vector<int>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = static_cast<int>(i);
    for (std::size_t j = 1; j <= b.size(); ++j) {
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost.back().back();
}

bool is_negated(const std::string &name) {
  return starts_with(name, "no ") || starts_with(name, "no-") || starts_with(name, "no_") || starts_with(name, "non") ||
         starts_with(name, "not ") || starts_with(name, "nos");
}

bool are_opposites(const std::string &a, const std::string &b) {
  for (const auto &[one, other] : {std::pair("min", "max"), {"in", "out"}, {"low", "upp"}, {"ref", "coa"}})
    if ((starts_with(a, one) && starts_with(b, other)) || (starts_with(a, other) && starts_with(b, one))) return true;
  return is_negated(a) != is_negated(b);
}

/// Whether a name is the other's start or one of its words. It is then near, however long the rest is.
bool is_part(const std::string &part, const std::string &whole) {
  return part.size() > 2 && (starts_with(whole, part) || whole.find(" " + part) != std::string::npos);
}

}  // namespace

std::string nearest(const std::string &name, const std::vector<std::string> &candidates) {
  const std::string wanted = folded(name.substr(0, 100));
  std::pair<double, std::string> best = {1e9, ""};
  for (const std::string &candidate : candidates) {
    const std::string known = folded(candidate.substr(0, 100));
    const bool part = is_part(wanted, known) || is_part(known, wanted);
    const int edits = edit_distance(wanted, known),
              allowed = static_cast<int>(std::min<std::size_t>(std::max(wanted.size(), known.size()) / 3, 3));
    const double distance = edits * (part ? 0.3 : 1);
    if ((part || edits <= allowed) && !are_opposites(wanted, known) && distance < best.first)
      best = {distance, candidate};
  }
  return best.second;
}

std::string suggestion(const std::string &name, const std::vector<std::string> &candidates) {
  const std::string found = nearest(name, candidates);
  return found.empty() ? "" : " Did you mean " + in_quotes(found) + "?";
}

}  // namespace crkfr
