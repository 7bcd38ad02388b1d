// Moves values between lanes, for rows of values that lie across the lanes: value i is lane i mod `lanes` of chunk
// i / `lanes`. A chunk has the place of a node in a view.
#pragma once

#include "crkfr/numerics/nodes.h"

namespace crkfr {

/// Picks any lanes of two batches.
class LanePicks {
 public:
  /// The lanes of the second batch follow those of the first.
  void set(int l, int source) { places[l] = source; }

  Simd operator()(const Simd &a, const Simd &b) const {
#ifdef __clang__
    // Clang has the instruction only for lanes that are known when compiling.
    Simd result;
    for (int l = 0; l < lanes; ++l) lane(result, l) = lane(places[l] < lanes ? a : b, places[l] % lanes);
    return result;
#else
    return __builtin_shuffle(Simd::register_type(a), Simd::register_type(b), places);
#endif
  }

 private:
  using Index [[gnu::vector_size(sizeof(Simd))]] = std::conditional_t<is_single, std::int32_t, std::int64_t>;
  Index places = {};
};

/// Reads value i + `offset` in the place of value i. Beyond the row's ends it reads any of its values.
class LaneShift {
 public:
  explicit LaneShift(int offset = 0) : chunks((offset + lanes * std::abs(offset)) / lanes - std::abs(offset)) {
    for (int l = 0; l < lanes; ++l) picks.set(l, l + offset - chunks * lanes);
  }

  struct Chunk {
    Simd operator[](int column) const { return picks(first[column], second[column]); }
    template <int n>
    Vec<Simd, n> vector() const {
      return Vec<Simd, n>::from([&](int column) { return (*this)[column]; });
    }

    const Simd *first, *second;
    LanePicks picks;
  };

  Chunk operator()(ConstNodes values, int chunk) const {
    const auto at = [&](int index) { return values[std::min(std::max(index, 0), values.n_nodes() - 1)]; };
    return {at(chunk + chunks), at(chunk + chunks + 1), picks};
  }

 private:
  int chunks;
  LanePicks picks;
};

/// Copies the values of one row to any places of another.
class LaneMap {
 public:
  LaneMap() = default;
  /// Value i comes from `source_of(i)`, or stays if that is negative.
  template <class SourceOf>
  LaneMap(int n_chunks, const SourceOf &source_of) {
    for (int chunk = 0; chunk < n_chunks; ++chunk) {
      std::array<int, lanes> sources = {};
      for (int l = 0; l < lanes; ++l) sources[l] = source_of(chunk * lanes + l);
      for (int l = 0; l < lanes; ++l)
        if (sources[l] >= 0) add_move(chunk, sources, sources[l] / lanes);
    }
  }

  void operator()(ConstNodes from, Nodes to) const {
    const int width = to.width();
    for (const Move &move : moves) {
      const Simd *a = from[move.first], *b = from[move.second];
      const LanePicks picks = move.picks;
      const Mask is_set = move.is_set;
      Simd *target = to[move.chunk];
      for (int v = 0; v < width; ++v) target[v] = select(is_set, picks(a[v], b[v]), target[v]);
    }
  }

 private:
  struct Move {
    LanePicks picks;
    Mask is_set;
    int chunk, first, second;
  };

  /// Serves those of the `sources` that lie in the `first` chunk or in one other, and strikes them out.
  void add_move(int chunk, std::array<int, lanes> &sources, int first) {
    Move move = {{}, all_lanes(), chunk, first, first};
    unsigned bits = 0;
    for (int l = 0; l < lanes; ++l) {
      if (sources[l] < 0) continue;
      if (move.second == first) move.second = sources[l] / lanes;
      if (sources[l] / lanes != first && sources[l] / lanes != move.second) continue;
      move.picks.set(l, sources[l] % lanes + (sources[l] / lanes == first ? 0 : lanes));
      bits |= 1U << l;
      sources[l] = -1;
    }
    move.is_set = mask_of(bits);
    moves.push_back(move);
  }

  std::vector<Move> moves;
};

/// One value of such a row.
inline Real &value_at(Nodes row, int index, int column) { return lane(row[index / lanes][column], index % lanes); }
inline double value_in(ConstNodes row, int index, int column) {
  return lane(row[index / lanes][column], index % lanes);
}

}  // namespace crkfr
