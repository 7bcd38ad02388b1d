#include "checkpoint_format.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <fstream>

namespace crkfr {
namespace {

using namespace checkpoint_format;

/// A fault of the file, after which the one before it is tried.
struct Damage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Up to format version 2, an Abaqus file's cells were straight, and a mesh file had one checksum.
bool has_gained_curves(const FixedParameter &then, const FixedParameter &now) {
  return then.name == "Mesh/File" && then.numbers.size() == 1 && now.numbers.size() == 2 &&
         then.numbers[0] == now.numbers[1];
}

void check_same_problem(const Path &path, const std::vector<FixedParameter> &saved,
                        const std::vector<FixedParameter> &fixed) {
  for (const FixedParameter &then : saved)
    for (const FixedParameter &now : fixed)
      if (now.name == then.name && !then.has_value_of(now) && !has_gained_curves(then, now))
        throw bad_input(
            fmt::format("Cannot resume from '{}': {} has changed {}. The mesh, the degree and the system must "
                        "stay the same. To start afresh, use --overwrite.",
                        path.string(), now.name,
                        now.text == then.text ? "in what it refers to"
                                              : "from " + in_quotes(then.text) + " to " + in_quotes(now.text)));
}

Memory to_memory(const nlohmann::json &entries) {
  Memory memory;
  for (const auto &[name, value] : entries.get<std::map<std::string, nlohmann::json>>())
    if (value.is_array())
      memory.texts[name] = value.get<std::vector<std::string>>();
    else if (value == "inf" || value == "-inf")
      memory.numbers[name] = value == "inf" ? HUGE_VAL : -HUGE_VAL;
    else
      memory.numbers[name] = value.is_null() ? NAN : value.get<double>();
  return memory;
}

RecordLayout parse_header(nlohmann::json header, std::uint32_t version, Checkpoint &result) {
  migrate(header, version);
  Progress &progress = result.progress;
  result.fixed = header.at("fixed");
  progress = header.at("progress");
  for (const auto &[name, entries] : header.at("observers").items()) progress.memories[name] = to_memory(entries);
  result.n_cells = header.at("cells");
  result.values_per_cell = header.at("values_per_cell");
  result.dim = header.value("dimension", 0);
  result.degree = header.value("degree", 0);
  result.variables = header.value("variables", std::vector<std::string>());
  result.extras = header.at("extras");
  result.n_captured = header.at("captured");

  bool is_valid = result.n_captured >= 0 && result.n_captured <= result.n_cells && progress.time >= 0 &&
                  result.values_per_cell > 0 && result.values_per_cell < 1 << 20;
  long n_carried = 0;
  for (const auto &[name, width] : result.extras.carried) {
    is_valid = is_valid && width > 0 && (n_carried += width) < 1 << 15;
    result.carried[name] = {};
  }
  for (const long count :
       {progress.steps, progress.short_steps, progress.rejected_steps, progress.face_exchanges, progress.node_steps})
    is_valid = is_valid && count >= 0 && count <= 1L << 61;
  if (version > 1 || result.dim != 0)
    is_valid = is_valid && (result.dim == 2 || result.dim == 3) && result.degree >= 1 && result.degree <= max_degree &&
               result.variables.size() * power(result.degree + 1, result.dim) ==
                   static_cast<std::size_t>(result.values_per_cell);
  if (!is_valid) throw Damage("its header is not valid");
  return {result.n_cells, result.values_per_cell + result.extras.size(result.dim, power(result.degree + 1, result.dim)),
          static_cast<int>(result.variables.size()) * power(subcells_per_direction(result.degree), result.dim)};
}

void keep_record(const CellKey &key, const std::vector<double> &values, Checkpoint &result) {
  auto next = values.begin();
  const auto take = [&](long count, std::vector<double> &list) {
    list.insert(list.end(), next, next + count);
    next += count;
  };
  result.cells.keys.push_back(key);
  take(result.values_per_cell, result.cells.values);
  const auto whole_number = [&](bool is_there, int least, int most) {
    if (is_there && !(*next >= least && *next <= most)) throw Damage("a cell has no valid step level or load");
    return is_there ? static_cast<int>(*next++) : least;
  };
  if (result.extras.step_level || result.extras.load)
    result.groups.push_back({key, whole_number(result.extras.step_level, 0, max_step_level),
                             whole_number(result.extras.load, 1, heaviest_cell)});
  const long n_nodes = power(result.degree + 1, result.dim);
  if (result.extras.points) take(result.dim * n_nodes, result.points);
  if (result.extras.corners) next += 2L * result.dim;
  for (const auto &[name, width] : result.extras.carried) take(width * n_nodes, result.carried[name]);
}

/// Each rank reads the header and its own slice of the records.
class Reader {
 public:
  explicit Reader(Path file_path) : path(std::move(file_path)), file(path, std::ios::binary) {}

  /// The slice is checked in any case, but the result holds it only if it `keeps_records`.
  Checkpoint read(int slice, bool keeps_records) {
    Checkpoint result;
    const RecordLayout layout = read_start(result);
    if (keeps_records) result.cells.values.reserve((result.n_cells / mpi::size() + 1) * result.values_per_cell);
    read_slice(layout, 0, result.n_cells, slice, [&](const CellKey &key, const std::vector<double> &values) {
      if (keeps_records) keep_record(key, values, result);
    });
    read_slice(layout, result.n_cells, result.n_captured, slice,
               [&](const CellKey &key, const std::vector<double> &values) {
                 if (!keeps_records) return;
                 result.subcells.keys.push_back(key);
                 result.subcells.values.insert(result.subcells.values.end(), values.begin(), values.end());
               });
    return result;
  }

 private:
  /// Of the `count` records from the place `start` on.
  template <class Keep>
  void read_slice(const RecordLayout &layout, long start, long count, int slice, const Keep &keep) {
    const long first = start + count * slice / mpi::size(), end = start + count * (slice + 1) / mpi::size();
    file.seekg(static_cast<std::streamoff>(layout.offset_of(preamble, first)));
    const int size = layout.size_of(start);
    std::vector<double> values(size);
    for (long index = first; index < end; ++index) {
      RecordStart record = {};
      take(&record);
      take(values.data(), size);
      if (record.checksum != record_checksum(preamble, index, record.key, values.data(), size))
        throw Damage(fmt::format("cell {} fails its checksum", index));
      keep(record.key, values);
    }
  }

  RecordLayout read_start(Checkpoint &result) {
    const std::size_t file_size = read_preamble();
    RecordLayout layout = {};
    try {
      layout = parse_header(nlohmann::json::parse(read_header()), preamble.version, result);
    } catch (const nlohmann::json::exception &) {
      throw Damage("its header is not valid");
    }
    if (result.n_cells < 1 || result.n_cells > static_cast<long>(file_size) / layout.cell_size ||
        layout.offset_of(preamble, result.n_cells + result.n_captured) != file_size)
      throw Damage("it is cut off, or has the wrong length");
    return layout;
  }

  template <class T>
  void take(T *data, std::size_t count = 1) {
    if (!file.read(reinterpret_cast<char *>(data), static_cast<std::streamsize>(count * sizeof(T))))
      throw Damage("it is cut off");
  }

  /// Returns the file's size.
  std::size_t read_preamble() {
    std::error_code error;
    const std::size_t file_size = std::filesystem::file_size(path, error);
    if (error == std::errc::no_such_file_or_directory) throw Damage("it is missing");
    if (error || !file) throw bad_input("Cannot open the checkpoint '" + path.string() + "'.");
    take(&preamble);
    if (preamble.mark != magic) throw Damage("it is not a checkpoint");
    if (preamble.header_length > std::min<std::size_t>(file_size, 1U << 28)) throw Damage("it is cut off");
    return file_size;
  }

  std::string read_header() {
    std::string text(preamble.header_length, '\0');
    take(text.data(), text.size());
    if (checksum({bytes_of(&preamble.version), text}) != preamble.header_checksum)
      throw Damage("its header fails its checksum");
    if (preamble.version < 1 || preamble.version > newest_version)
      throw bad_input(fmt::format("The checkpoint '{}' has format version {}, which needs a newer crkfr.",
                                  path.string(), preamble.version));
    return text;
  }

  Path path;
  std::ifstream file;
  Preamble preamble = {};
};

/// Returns the damage that any rank has found, if any.
std::string try_to_read(const Path &path, const std::function<void(const Checkpoint &)> &check, Checkpoint &result) {
  std::string damage;
  mpi::collectively([&] {
    try {
      result = Reader(path).read(mpi::rank(), true);
      if (check) check(result);
    } catch (const Damage &found) {
      damage = found.what();
    }
  });
  return mpi::first_nonempty(damage);
}

}  // namespace

std::string checkpoint_format::find_damage(const Path &path) {
  std::string damage;
  try {
    // Each rank takes a slice from far away, since its own machine may remember what the server has lost.
    Reader(path).read((mpi::rank() + mpi::size() / 2) % mpi::size(), false);
  } catch (const Damage &found) {
    damage = found.what();
  } catch (const Failure &) {
    damage = "it cannot be opened";
  }
  return mpi::first_nonempty(damage);
}

const FixedParameter *Checkpoint::find(const std::string &name) const {
  const auto found =
      std::find_if(fixed.begin(), fixed.end(), [&](const FixedParameter &entry) { return entry.name == name; });
  return found == fixed.end() ? nullptr : &*found;
}

bool FixedParameter::has_value_of(const FixedParameter &other) const {
  if (numbers.empty() && other.numbers.empty())
    return folded(text) == folded(other.text) || folded(text + other.text) == "none";
  if (name == "Mesh/File") return !numbers.empty() && !other.numbers.empty() && numbers[0] == other.numbers[0];
  // Another machine's functions may round a formula differently.
  double scale = 0;
  for (const double x : numbers) scale = std::max(scale, std::abs(x));
  return std::equal(numbers.begin(), numbers.end(), other.numbers.begin(), other.numbers.end(),
                    [&](double x, double y) { return std::abs(x - y) <= 1e-12 * scale; });
}

Checkpoint read_any_checkpoint(const Path &path, const std::string &where) {
  Checkpoint result;
  const std::string damage = try_to_read(path, nullptr, result);
  if (!damage.empty()) throw bad_input(fmt::format("{}: cannot start from '{}': {}.", where, path.string(), damage));
  return result;
}

Checkpoint read_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const CoarseMesh &mesh,
                           int values_per_cell, Console &console) {
  std::string complaints;
  for (const char *name : {file_names::checkpoint, file_names::previous_checkpoint}) {
    Checkpoint result;
    const auto check = [&](const Checkpoint &found) {
      check_same_problem(folder / name, found.fixed, fixed);
      if (found.values_per_cell != values_per_cell || (found.dim != 0 && found.dim != mesh.dim))
        throw Damage("its cells have another size");
      for (const CellValues *cells : {&found.cells, &found.subcells})
        for (const CellKey &key : cells->keys)
          if (!mesh.has(key)) throw Damage("a cell is no part of the mesh");
    };
    const std::string damage = try_to_read(folder / name, check, result);
    if (!damage.empty()) {
      complaints += fmt::format("The checkpoint '{}' is damaged: {}. ", (folder / name).string(), damage);
      continue;
    }
    for (const FixedParameter &now : fixed)
      if (const FixedParameter *then = result.find(now.name); then && has_gained_curves(*then, now))
        console.warning(
            "The checkpoint's run ignored the curves of Mesh/File. Its values go on at the nodes of the curved cells, "
            "so the totals jump once.");
    if (!complaints.empty()) {
      console.warning(fmt::format("{}Using the previous one, from t = {:.8g}.", complaints, result.progress.time));
      result.is_previous = true;
    }
    return result;
  }
  throw bad_input(complaints + "To start afresh, use --overwrite.");
}

}  // namespace crkfr
