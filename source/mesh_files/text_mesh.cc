#include "crkfr/mesh_files/text_mesh.h"

#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <cmath>

namespace crkfr {

bool TextLines::advance() {
  for (line.clear(); line.empty() && !rest.empty(); ++number) {
    const std::string_view whole = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(whole.size() + 1, rest.size()));
    line = trimmed(whole.substr(0, whole.find(comment)));
  }
  return !line.empty();
}

std::vector<std::string> TextLines::next_words(const std::string &what) {
  if (!advance()) throw error("the file is cut off: " + what + " is missing.");
  return words_of(line);
}

long TextLines::integer(const std::string &word) const {
  const auto value = to_number(word);
  if (!value || *value < 0 || *value > 1e15 || *value != std::round(*value))
    throw error(in_quotes(word) + " is not a count, or the number of a node or an element.");
  return std::lround(*value);
}

std::vector<long> TextLines::integers(const std::vector<std::string> &words, std::size_t first,
                                      std::size_t count) const {
  std::vector<long> values(count);
  for (std::size_t i = 0; i < count; ++i) values[i] = integer(words.at(first + i));
  return values;
}

Coordinates TextLines::point(const std::vector<std::string> &words, std::size_t first, std::size_t count) const {
  Coordinates result = {};
  for (std::size_t d = 0; d < count && first + d < words.size(); ++d) {
    const auto x = words[first + d].empty() ? 0. : to_number(words[first + d]);
    if (!x || std::abs(*x) > max_coordinate) throw error(in_quotes(words[first + d]) + " is not a finite coordinate.");
    result[d] = *x;
  }
  return result;
}

Failure TextLines::error(const std::string &cause) const {
  return MeshFile::error_in(path, fmt::format("line {}: {}", number, cause));
}

Failure TextLines::mismatch(const std::string &what) const { return error(in_quotes(line) + " is not " + what + "."); }

void NumberedMesh::add_node(long number, const Coordinates &point) {
  if (!node_indices.emplace(number, nodes.size()).second)
    throw error(fmt::format("node {} is defined twice. Merge the parts into one.", number));
  nodes.push_back(point);
}

std::vector<int> NumberedMesh::find_nodes(const std::vector<long> &numbers, long element) const {
  std::vector<int> found;
  for (const long number : numbers) {
    const auto entry = node_indices.find(number);
    if (entry == node_indices.end())
      throw error(fmt::format("element {} has node {}, which is not defined.", element, number));
    found.push_back(entry->second);
  }
  return found;
}

}  // namespace crkfr
