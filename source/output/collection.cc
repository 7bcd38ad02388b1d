#include "crkfr/output/collection.h"

#include "crkfr/support/mpi.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

constexpr const char *opening =
    "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n  <Collection>\n";
constexpr std::string_view closing = "  </Collection>\n</VTKFile>\n";

}  // namespace

Collection::Collection(Path file_path, FileName name_of_frame, const std::vector<double> &times)
    : path(std::move(file_path)), file_name(name_of_frame) {
  mpi::on_root([&] {
    if (file_exists(path)) write_anew(times);
  });
}

// deal.II's record has 12 digits, which cannot tell a frame from one a short step later.
std::string Collection::entry(std::size_t number, double time) const {
  return fmt::format("    <DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>\n", time, file_name(number));
}

void Collection::write_anew(const std::vector<double> &times) {
  std::string text = opening;
  for (std::size_t number = 0; number < times.size(); ++number)
    if (file_exists(path.parent_path() / file_name(number))) text += entry(number, times[number]);
  replace_file(path, text.append(closing));
  length = text.size();
}

void Collection::add_last(const std::vector<double> &times) {
  mpi::on_root([&] {
    const std::string added = entry(times.size() - 1, times.back());
    std::error_code missing;
    if (length == 0 || std::filesystem::file_size(path, missing) != length) return write_anew(times);
    // The file first grows by white space, so that a full disk leaves it valid.
    OutputFile file(path, OutputFile::keep);
    file.append(std::string(added.size(), '\n'));
    file.write_at(length - closing.size(), added + std::string(closing));
    file.close();
    length += added.size();
  });
}

}  // namespace crkfr
