// What the readers of text formats share: lines, numbers, and nodes that go by the file's own numbers.
#pragma once

#include "crkfr/mesh_files/mesh_file.h"

#include <unordered_map>

namespace crkfr {

inline bool is_among(const std::string &word, const std::string &words) {
  return (" " + words + " ").find(" " + word + " ") != std::string::npos;
}

/// Passes through the lines of a text, which must outlive it. Its errors name the line.
class TextLines {
 public:
  /// A comment runs from this sign to the end of its line.
  TextLines(std::string_view text, std::string file_path, char comment_sign = '\n')
      : rest(text), path(std::move(file_path)), comment(comment_sign) {}

  /// Goes to the next line that holds anything, and returns false if there is none.
  bool advance();
  /// The words of the next line, which must hold one of `what`.
  std::vector<std::string> next_words(const std::string &what);

  /// A count, or the number of a node or an element.
  long integer(const std::string &word) const;
  std::vector<long> integers(const std::vector<std::string> &words, std::size_t first, std::size_t count) const;
  /// Coordinates that are empty or left out are 0.
  Coordinates point(const std::vector<std::string> &words, std::size_t first, std::size_t count = 3) const;

  Failure error(const std::string &cause) const;
  /// Says that the line is not one of `what`.
  Failure mismatch(const std::string &what) const;

  /// Trimmed.
  std::string line;

 private:
  std::string_view rest;
  std::string path;
  char comment;
  long number = 0;
};

/// A mesh whose nodes have any numbers.
struct NumberedMesh : MeshFile {
  explicit NumberedMesh(const std::string &file_path) { path = file_path; }

  void add_node(long number, const Coordinates &point);
  /// The indices of an element's nodes.
  std::vector<int> find_nodes(const std::vector<long> &numbers, long element) const;

  std::unordered_map<long, int> node_indices;
};

}  // namespace crkfr
