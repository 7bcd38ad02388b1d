// What the writer and the reader of checkpoints share.
#pragma once

#include "crkfr/output/checkpoint.h"

#include <zlib.h>

#include <nlohmann/json.hpp>

namespace crkfr {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(FixedParameter, name, text, numbers)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(RecordExtras, step_level, points, corners, carried, load)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Progress, time, steps, short_steps, rejected_steps, face_exchanges, node_steps,
                                   stepping_seconds, core_seconds, last_dt, last_history_step, frame_times)

namespace checkpoint_format {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "Checkpoints are little-endian.");

constexpr std::array<char, 8> magic = {'C', 'R', 'K', 'F', 'R', 'C', 'H', 'K'};
constexpr std::uint32_t newest_version = 4;

/// Gives the header of an older version the keys of the newest. Its records need no change.
void migrate(nlohmann::json &header, std::uint32_t version);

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

template <class T>
std::string_view bytes_of(const T *data, std::size_t count = 1) {
  return {reinterpret_cast<const char *>(data), count * sizeof(T)};
}

inline std::uint32_t checksum(std::initializer_list<std::string_view> parts) {
  uLong sum = 0;
  for (const std::string_view part : parts)
    sum = crc32_z(sum, reinterpret_cast<const Bytef *>(part.data()), part.size());
  return static_cast<std::uint32_t>(sum);
}

/// The header's checksum and the index go in, so that a record fits in no other file or place.
inline std::uint32_t record_checksum(const Preamble &preamble, std::uint64_t index, const CellKey &key,
                                     const double *values, int count) {
  return checksum({bytes_of(&preamble.header_checksum), bytes_of(&index), bytes_of(&key), bytes_of(values, count)});
}

/// The records of all cells come first, and then those of the captured cells' subcells.
struct RecordLayout {
  int size_of(long index) const { return index < n_cells ? cell_size : subcell_size; }
  std::size_t offset_of(const Preamble &preamble, long index) const {
    return sizeof(Preamble) + preamble.header_length + index * sizeof(RecordStart) +
           (std::min(index, n_cells) * cell_size + std::max(index - n_cells, 0L) * subcell_size) * sizeof(double);
  }

  long n_cells;
  /// The values in each.
  int cell_size, subcell_size;
};

/// Reads a whole file and keeps nothing. Returns what is wrong with it, if anything. Collective.
std::string find_damage(const Path &path);

}  // namespace checkpoint_format
}  // namespace crkfr
