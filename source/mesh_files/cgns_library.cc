// Reads through the library's low level. Its middle level refuses all files of a later major version, which is
// what current programs write, and passes over the nodes that it does not know.
#include "crkfr/mesh_files/cgns_tree.h"
#include "crkfr/support/text.h"

#include <cgns_io.h>
#include <cgnslib.h>
#include <algorithm>
#include <cstdint>

namespace crkfr {
namespace {

/// The standard's trees are shallower, but links can make a loop.
constexpr int max_depth = 12;

class TreeReader {
 public:
  TreeReader(const Path &copy, const std::string &path) {
    root.file = path;
    check(cgio_open_file(copy.c_str(), CGIO_MODE_READ, CGIO_FILE_NONE, &handle));
  }

  CgnsNode read() {
    double id = 0;
    check(cgio_get_root_id(handle, &id));
    read_children(id, root, 0);
    return std::move(root);
  }

 private:
  void check(int status) const {
    if (status == 0) return;
    std::array<char, 4 *CGIO_MAX_ERROR_LENGTH> message = {};
    cgio_error_message(message.data());
    throw MeshFile::error_in(root.file, "the CGNS library finds " + in_quotes(message.data()) +
                                            ". The file is damaged or cut off, or is no CGNS file.");
  }

  template <class Getter>
  std::string word(Getter get, double id) const {
    std::array<char, 2 *CGIO_MAX_NAME_LENGTH> letters = {};
    check(get(handle, id, letters.data()));
    return as_text(letters.data());
  }

  static std::string as_text(std::string bytes) { return decode_text(bytes) ? trimmed(bytes) : "?"; }

  template <class Stored, class Value>
  std::vector<Value> data(double id) const {
    int rank = 0;
    std::array<cgsize_t, CGIO_MAX_DIMENSIONS> extents = {};
    check(cgio_get_dimensions(handle, id, &rank, extents.data()));
    double count = rank > 0 ? 1 : 0;
    for (int d = 0; d < rank; ++d) count *= static_cast<double>(extents.at(d));
    if (count < 0 || count > max_mesh_bytes)
      throw MeshFile::error_in(root.file, "an array is larger than the limit of 2 GB, or damaged.");
    std::vector<Stored> stored(static_cast<std::size_t>(count));
    if (stored.empty()) return {};
#if CGNS_VERSION < 4100
    // Here the function that takes a type refuses ADF files.
    check(cgio_read_all_data(handle, id, stored.data()));
#else
    check(cgio_read_all_data_type(handle, id, word(cgio_get_data_type, id).c_str(), stored.data()));
#endif
    return {stored.begin(), stored.end()};
  }

  void read_data(double id, CgnsNode &node) const {
    const std::string type = word(cgio_get_data_type, id);
    if (type == "I4") node.integers = data<std::int32_t, long>(id);
    if (type == "I8") node.integers = data<std::int64_t, long>(id);
    if (type == "R4") node.reals = data<float, double>(id);
    if (type == "R8") node.reals = data<double, double>(id);
    if (type == "C1") {
      const std::vector<char> letters = data<char, char>(id);
      node.text = as_text({letters.begin(), std::find(letters.begin(), letters.end(), '\0')});
    }
  }

  /// The file and the path in it, if it is a link to another file.
  std::optional<std::pair<std::string, std::string>> outside_target(double id) const {
    int length = 0, file_length = 0;
    check(cgio_is_link(handle, id, &length));
    if (length > 0) check(cgio_link_size(handle, id, &file_length, &length));
    if (file_length == 0) return std::nullopt;
    std::vector<char> file(file_length + CGIO_MAX_FILE_LENGTH), path(length + CGIO_MAX_LINK_LENGTH);
    check(cgio_get_link(handle, id, file.data(), path.data()));
    return std::pair<std::string, std::string>(file.data(), path.data());
  }

  /// Empty if the file or the node is not there.
  static std::string label_in(const Path &file, const std::string &path) {
    std::array<char, 2 *CGIO_MAX_NAME_LENGTH> label = {};
    std::error_code absent;
    int other = 0;
    if (!is_regular_file(file, absent) || cgio_open_file(file.c_str(), CGIO_MODE_READ, CGIO_FILE_NONE, &other) != 0)
      return {};
    if (double top = 0, id = 0;
        cgio_get_root_id(other, &top) == 0 && cgio_get_node_id(other, top, path.c_str(), &id) == 0)
      cgio_get_label(other, id, label.data());
    cgio_close_file(other);
    return as_text(label.data());
  }

  /// A link has no label of its own. Without its file, only its names tell what it is.
  void check_link(CgnsNode node, const CgnsNode &parent, const std::string &file, const std::string &path) const {
    node.label = label_in(Path(root.file).parent_path() / file, path);
    if (!node.label.empty() && is_needed(node, parent))
      throw node.error("is a link to a part of the mesh in another file, " + in_quotes(as_text(file)) +
                       ". Give the file that holds the grid itself, or export the mesh as one file.");
    if (node.label.empty() && !is_name_of_unneeded(node.name) && !is_name_of_unneeded(Path(path).filename()))
      throw node.error("is a link to another file, " + in_quotes(as_text(file)) +
                       ", where it is not found. It may be a part of the mesh. Put that file back, or export the mesh "
                       "without the link.");
  }

  void read_children(double parent_id, CgnsNode &parent, int depth) const {
    if (depth > max_depth) throw parent.error("is part of a loop of links.");
    int count = 0;
    check(cgio_number_children(handle, parent_id, &count));
    std::vector<double> ids(count);
    if (count > 0) check(cgio_children_ids(handle, parent_id, 1, count, &count, ids.data()));
    for (const double id : ids) {
      CgnsNode node;
      node.file = root.file;
      node.name = word(cgio_get_name, id);
      node.path = parent.path + "/" + node.name;
      if (const auto target = outside_target(id)) {
        check_link(std::move(node), parent, target->first, target->second);
        continue;
      }
      node.label = word(cgio_get_label, id);
      if (!is_needed(node, parent)) continue;
      read_data(id, node);
      read_children(id, node, depth + 1);
      parent.children.push_back(std::move(node));
    }
  }

  int handle = 0;
  CgnsNode root;
};

}  // namespace

CgnsNode read_with_cgns_library(const Path &copy, const std::string &path) { return TreeReader(copy, path).read(); }

}  // namespace crkfr
