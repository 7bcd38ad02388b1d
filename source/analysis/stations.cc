#include "crkfr/analysis/stations.h"

#include "crkfr/support/mpi.h"

#include <set>

namespace crkfr {

std::vector<std::string> other_coordinates(const Directions &along, int dim) {
  std::vector<std::string> names;
  for (int d = 0; d < dim; ++d)
    if (!along[d]) names.emplace_back(1, "xyz"[d]);
  return names;
}

Stations::Stations(const std::vector<Coordinates> &points, const Directions &directions, double rounding)
    : along(directions) {
  for (int d = 0; d < 3; ++d) {
    std::vector<double> all(points.size(), 0.);
    for (std::size_t i = 0; i < points.size() && !along[d]; ++i) all[i] = points[i][d];
    std::sort(all.begin(), all.end());
    // A level lies in the middle of the values that it stands for.
    for (auto from = all.begin(), to = from; from != all.end(); from = to) {
      to = std::upper_bound(from, all.end(), *from + rounding);
      levels[d].push_back((*from + *(to - 1)) / 2);
    }
  }
  for (const Coordinates &point : points) sorted.push_back(rounded(point));
  std::sort(sorted.begin(), sorted.end());
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());
}

Coordinates Stations::rounded(const Coordinates &point) const {
  Coordinates result = {};
  for (int d = 0; d < 3; ++d) {
    if (along[d]) continue;
    const auto above = std::lower_bound(levels[d].begin(), levels[d].end() - 1, point[d]);
    const bool is_below = above != levels[d].begin() && point[d] - *(above - 1) < *above - point[d];
    result[d] = is_below ? *(above - 1) : *above;
  }
  return result;
}

int Stations::of(const Coordinates &point) const {
  return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end() - 1, rounded(point)) - sorted.begin());
}

void Stations::append_place(int station, int dim, std::vector<double> &row) const {
  for (int d = 0; d < dim; ++d)
    if (!along[d]) row.push_back(sorted[station][d]);
}

MeshStations::MeshStations(const Discretisation &discretisation, const Directions &along) : space(discretisation) {
  std::vector<Coordinates> points;
  for (const CellKey &cell : space.mesh.own_cells())
    for (const Coordinates &point : space.geometry.points(cell)) points.push_back(point);
  const double rounding = 2e-10 * space.mesh.coarse.scale;
  stations = Stations(mpi::gather_lists(Stations(points, along, rounding).places()), along, rounding);
  for (const Coordinates &point : points) station_of.push_back(stations.of(point));

  const int n_nodes = space.element.n_nodes;
  const std::size_t per_cell = power(space.element.n, other_coordinates(along, space.element.dim).size());
  for (auto cell = station_of.begin(); cell != station_of.end(); cell += n_nodes)
    is_aligned = is_aligned && std::set<int>(cell, cell + n_nodes).size() <= per_cell;
  is_aligned = !mpi::any(!is_aligned);
}

std::vector<double> MeshStations::means(const BatchArray &values) const {
  const int n_nodes = space.element.n_nodes;
  const std::size_t width = values.batch_size() / n_nodes, n_stations = stations.places().size();
  // The volumes follow the integrals.
  std::vector<double> sums((width + 1) * n_stations, 0.);
  for (int cell = 0; cell < space.mesh.n_own_cells(); ++cell) {
    const auto [batch, l] = space.batches.place(cell);
    for (int node = 0; node < n_nodes; ++node) {
      const std::size_t station = station_of[static_cast<std::size_t>(cell) * n_nodes + node];
      const double volume = lane(space.batches.volume_weight(batch, node), l);
      for (std::size_t v = 0; v < width; ++v) sums[station * width + v] += volume * lane(values[batch][node][v], l);
      sums[width * n_stations + station] += volume;
    }
  }
  sums = mpi::sum(std::move(sums));
  for (std::size_t i = 0; i < width * n_stations; ++i) sums[i] /= sums[width * n_stations + i / width];
  sums.resize(width * n_stations);
  return sums;
}

}  // namespace crkfr
