#include "crkfr/output/checkpoint.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <zlib.h>

#include <fstream>
#include <nlohmann/json.hpp>

namespace crkfr {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FixedParameter, name, text, numbers)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Pacing, short_steps, adapted_at, levels_hold_until, anticipated_pace, drag,
                                   plain_node_steps, regroupings)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Progress, time, steps, rejected_steps, face_exchanges, node_steps, stepping_seconds,
                                   core_seconds, last_dt, least_theta, last_history_step, frame_times,
                                   refinement_was_held_back)

namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Checkpoints are little-endian.");

constexpr std::array<char, 8> magic = {'C', 'R', 'K', 'F', 'R', 'C', 'H', 'K'};
/// Version 2 adds each cell's step level to its values. A run that has none writes version 1.
constexpr std::uint32_t newest_version = 2;

struct Preamble {
  std::array<char, 8> mark;
  std::uint32_t version, header_checksum;
  std::uint64_t header_length;
};

struct RecordStart {
  CellKey key;
  std::uint32_t checksum;
};

static_assert(sizeof(Preamble) == 24 && sizeof(RecordStart) == 24);

/// A fault of the file, after which the one before it is tried.
struct Damage : std::runtime_error {
  using std::runtime_error::runtime_error;
};

template <class T>
std::string_view bytes_of(const T *data, std::size_t count = 1) {
  return {reinterpret_cast<const char *>(data), count * sizeof(T)};
}

std::uint32_t checksum(std::initializer_list<std::string_view> parts) {
  uLong sum = 0;
  for (const std::string_view part : parts)
    sum = crc32_z(sum, reinterpret_cast<const Bytef *>(part.data()), part.size());
  return static_cast<std::uint32_t>(sum);
}

/// The header's checksum and the index go in, so that a record fits in no other file or place.
std::uint32_t record_checksum(const Preamble &preamble, std::uint64_t index, const CellKey &key, const double *values,
                              int count) {
  return checksum({bytes_of(&preamble.header_checksum), bytes_of(&index), bytes_of(&key), bytes_of(values, count)});
}

std::size_t record_offset(const Preamble &preamble, long index, int values_per_cell) {
  return sizeof(Preamble) + preamble.header_length + index * (sizeof(RecordStart) + values_per_cell * sizeof(double));
}

void write_records(const Path &path, const Preamble &preamble, long first, const Discretisation &space,
                   const BatchArray &u) {
  OutputFile file(path, OutputFile::keep);
  const int size = space.state_size() + (preamble.version > 1 ? 1 : 0);
  std::vector<double> values(size);
  std::string block;
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    u.read_cell(space.batches.place(cell), values.data());
    if (preamble.version > 1) values.back() = space.mesh.step_level(cell);
    const CellKey &key = space.mesh.cell(cell);
    const RecordStart start = {key, record_checksum(preamble, first + cell, key, values.data(), size)};
    block.append(bytes_of(&start)).append(bytes_of(values.data(), size));
    if (block.size() < (4U << 20) && cell + 1 < space.mesh.n_own_cells()) continue;
    file.write_at(record_offset(preamble, first + cell + 1, size) - block.size(), block);
    block.clear();
  }
  file.flush_to_disk();
  file.close();
}

bool same(const FixedParameter &a, const FixedParameter &b) {
  if (a.numbers.empty() && b.numbers.empty())
    return folded(a.text) == folded(b.text) || folded(a.text + b.text) == "none";
  // Another machine's functions may round a formula differently.
  double scale = 0;
  for (const double x : a.numbers) scale = std::max(scale, std::abs(x));
  return std::equal(a.numbers.begin(), a.numbers.end(), b.numbers.begin(), b.numbers.end(),
                    [&](double x, double y) { return std::abs(x - y) <= 1e-12 * scale; });
}

void check_same_problem(const Path &path, const std::vector<FixedParameter> &saved,
                        const std::vector<FixedParameter> &fixed) {
  for (const FixedParameter &then : saved)
    for (const FixedParameter &now : fixed)
      if (now.name == then.name && !same(then, now))
        throw bad_input(
            fmt::format("Cannot resume from '{}': {} has changed {}. The mesh, the degree and the system must "
                        "stay the same. To start afresh, use --overwrite.",
                        path.string(), now.name,
                        now.text == then.text ? "in what it refers to"
                                              : "from " + in_quotes(then.text) + " to " + in_quotes(now.text)));
}

/// Each rank reads the header and its own slice of the records.
class Reader {
 public:
  explicit Reader(Path file_path) : path(std::move(file_path)), file(path, std::ios::binary) {}

  Checkpoint read(const std::vector<FixedParameter> &fixed, const CoarseMesh &mesh, int values_per_cell) {
    Checkpoint result;
    const std::size_t file_size = read_preamble();
    try {
      const nlohmann::json header = nlohmann::json::parse(read_header());
      check_same_problem(path, header.at("fixed"), fixed);
      result.progress = header.at("progress");
      result.progress.largest_residual = header.value("largest_residual", 0.);
      if (header.contains("pacing")) result.progress.pacing = header.at("pacing");
      result.n_cells = header.at("cells");
      if (header.at("values_per_cell") != values_per_cell) throw Damage("its cells have another size");
    } catch (const nlohmann::json::exception &) {
      throw Damage("its header is not valid");
    }
    const Progress &progress = result.progress;
    for (const long count : {progress.steps, progress.rejected_steps, progress.face_exchanges, progress.node_steps,
                             progress.pacing.short_steps, progress.pacing.adapted_at, progress.pacing.levels_hold_until,
                             progress.pacing.regroupings})
      if (count < 0 || count > 1L << 62 || progress.time < 0) throw Damage("its header is not valid");
    result.has_step_levels = preamble.version > 1;
    const int record_size = values_per_cell + (result.has_step_levels ? 1 : 0);
    if (result.n_cells < 1 || result.n_cells > static_cast<long>(file_size) ||
        record_offset(preamble, result.n_cells, record_size) != file_size)
      throw Damage("it is cut off, or has the wrong length");
    read_records(mesh, record_size, result);
    return result;
  }

 private:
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

  void read_records(const CoarseMesh &mesh, int size, Checkpoint &result) {
    const long first = result.n_cells * mpi::rank() / mpi::size(),
               end = result.n_cells * (mpi::rank() + 1) / mpi::size();
    file.seekg(static_cast<std::streamoff>(record_offset(preamble, first, size)));
    const int state_size = size - (result.has_step_levels ? 1 : 0);
    result.cells.values.reserve((end - first) * state_size);
    std::vector<double> values(size);
    for (long index = first; index < end; ++index) {
      RecordStart start = {};
      take(&start);
      take(values.data(), size);
      if (start.checksum != record_checksum(preamble, index, start.key, values.data(), size) || !mesh.has(start.key))
        throw Damage(fmt::format("cell {} fails its checksum", index));
      result.cells.keys.push_back(start.key);
      result.cells.values.insert(result.cells.values.end(), values.begin(), values.begin() + state_size);
      if (!result.has_step_levels) continue;
      if (!(values.back() >= 0 && values.back() <= max_step_level))
        throw Damage(fmt::format("cell {} has no valid step level", index));
      result.step_levels.push_back({start.key, static_cast<int>(values.back())});
    }
  }

  Path path;
  std::ifstream file;
  Preamble preamble = {};
};

}  // namespace

void write_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const Progress &progress,
                      const Discretisation &space, const BatchArray &u) {
  std::string header = nlohmann::json{
      {"cells", space.mesh.n_cells()},
      {"values_per_cell", space.state_size()},
      {"fixed", fixed},
      {"largest_residual", progress.largest_residual},
      {"pacing", progress.pacing},
      {"progress",
       progress}}.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  mpi::broadcast(header);  // the ranks' timings differ
  const std::uint32_t version = space.mesh.top_step_level() > 0 ? 2 : 1;
  const Preamble preamble = {magic, version, checksum({bytes_of(&version), header}), header.size()};
  const Path target = folder / file_names::checkpoint, aside = target.string() + ".partial";
  const long first = mpi::sum_before(space.mesh.n_own_cells());
  try {
    mpi::on_root(
        [&] { OutputFile(aside, OutputFile::replace).write_at(0, std::string(bytes_of(&preamble)) + header); });
    mpi::collectively([&] { write_records(aside, preamble, first, space, u); });
  } catch (const Failure &) {
    if (mpi::is_root()) std::remove(aside.c_str());
    throw;
  }
  mpi::on_root([&] {
    if (file_exists(target)) rename_file(target, folder / file_names::previous_checkpoint);
    rename_file(aside, target);
    flush_folder(folder.path);
  });
}

Checkpoint read_checkpoint(const Folder &folder, const std::vector<FixedParameter> &fixed, const CoarseMesh &mesh,
                           int values_per_cell, Console &console) {
  std::string complaints;
  for (const char *name : {file_names::checkpoint, file_names::previous_checkpoint}) {
    Checkpoint result;
    std::string damage;
    mpi::collectively([&] {
      try {
        result = Reader(folder / name).read(fixed, mesh, values_per_cell);
      } catch (const Damage &found) {
        damage = found.what();
      }
    });
    damage = mpi::first_nonempty(damage);
    if (!damage.empty()) {
      complaints += fmt::format("The checkpoint '{}' is damaged: {}. ", (folder / name).string(), damage);
      continue;
    }
    if (!complaints.empty()) {
      console.warning(fmt::format("{}Using the previous one, from t = {:.8g}.", complaints, result.progress.time));
      result.is_previous = true;
    }
    return result;
  }
  throw bad_input(complaints + "To start afresh, use --overwrite.");
}

}  // namespace crkfr
