#include "crkfr/steady/colouring.h"

#include <bitset>
#include <numeric>
#include <set>

namespace crkfr {
namespace {

/// A cell has at most 24 neighbours, and so at most 600 that are two away.
using Colours = std::bitset<640>;

/// The cell with the fewest free colours goes next, and takes the first (Brélaz, 1979). `around` has the colours of
/// each cell and its neighbours.
void colour_own_cells(const CellGraph &graph, std::vector<Colours> around, std::vector<int> &colours) {
  // By own cell or ghost, the own cells that it touches.
  std::vector<std::vector<int>> touched(colours.size());
  std::vector<Colours> taken(graph.n_own());
  for (int cell = 0; cell < graph.n_own(); ++cell)
    for (const int near : graph.neighbours[cell]) {
      touched[near].push_back(cell);
      taken[cell] |= around[near];
    }
  const auto entry = [&](int cell) { return std::pair(-static_cast<int>(taken[cell].count()), cell); };
  std::set<std::pair<int, int>> waiting;
  for (int cell = 0; cell < graph.n_own(); ++cell) waiting.insert(entry(cell));
  while (!waiting.empty()) {
    const int cell = waiting.extract(waiting.begin()).value().second;
    int &colour = colours[cell];
    for (colour = 0; taken[cell][colour];) ++colour;
    for (const int near : graph.neighbours[cell])
      for (const int other : touched[near])
        if (colours[other] < 0 && !taken[other][colour]) {
          waiting.erase(entry(other));
          taken[other].set(colour);
          waiting.insert(entry(other));
        }
  }
}

}  // namespace

CellGraph graph_of(const Connectivity &links) {
  CellGraph graph = {std::vector<std::vector<int>>(links.n_own), std::vector<int>(links.n_own)};
  std::iota(graph.numbers.begin(), graph.numbers.end(), static_cast<int>(mpi::sum_before(links.n_own)));
  links.share(graph.numbers);
  for (int cell = 0; cell < links.n_own; ++cell) {
    std::vector<int> &near = graph.neighbours[cell] = {cell};
    for (int face = 0; face < links.n_faces; ++face)
      links.for_each_neighbour(cell, face, [&](int other, int) {
        if (std::count(near.begin(), near.end(), other) == 0) near.push_back(other);
      });
  }
  return graph;
}

/// The ranks take turns.
std::vector<int> colour_cells(const Connectivity &links, const CellGraph &graph) {
  std::vector<int> colours(links.cells.size(), -1);
  for (int rank = 0; rank < mpi::size(); ++rank) {
    std::vector<Colours> around(links.n_own);
    for (int cell = 0; cell < links.n_own; ++cell)
      for (const int near : graph.neighbours[cell])
        if (colours[near] >= 0) around[cell].set(colours[near]);
    links.share(around);
    if (rank == mpi::rank()) colour_own_cells(graph, std::move(around), colours);
    links.share(colours);
  }
  return colours;
}

}  // namespace crkfr
