// A .pvd file, which lists frames with their times. All functions are collective, and the root writes.
#pragma once

#include "crkfr/support/files.h"

#include <vector>

namespace crkfr {

class Collection {
 public:
  using FileName = std::string (*)(std::size_t number);

  /// A file that is there is written anew, with those of the frames at `times` that lie beside it.
  Collection(Path file_path, FileName name_of_frame, const std::vector<double> &times);

  /// Adds the last of these frames. The cost does not depend on their number.
  void add_last(const std::vector<double> &times);

 private:
  std::string entry(std::size_t number, double time) const;
  void write_anew(const std::vector<double> &times);

  Path path;
  FileName file_name;
  /// Of the file as it was left.
  std::size_t length = 0;
};

}  // namespace crkfr
