#include "crkfr/analysis/surface_means.h"

#include "crkfr/analysis/surface_values.h"

namespace crkfr {
namespace {

constexpr std::size_t place_size = SurfaceSample::place_size, value_size = SurfaceSample::value_size;

using Place = Vec<double, place_size>;

/// Among the stations of the same boundary. They are in the order of x, so only a slab of them can be nearer.
std::size_t nearest_station(const Place &place, const std::vector<Place> &places) {
  const auto is_before = [](const Place &a, const Place &b) { return a.entries < b.entries; };
  const long middle = std::lower_bound(places.begin(), places.end(), place, is_before) - places.begin();
  std::pair<double, std::size_t> best = {HUGE_VAL, 0};
  for (const long step : {1, -1})
    for (long i = step > 0 ? middle : middle - 1; i >= 0 && i < static_cast<long>(places.size()); i += step) {
      const Place gap = places[i] - place;
      if (gap[0] != 0 || gap[1] * gap[1] >= best.first) break;
      best = std::min(best, {dot(gap, gap), static_cast<std::size_t>(i)});
    }
  return best.second;
}

std::vector<Place> as_places(const std::vector<double> &numbers) {
  std::vector<Place> places(numbers.size() / place_size);
  for (std::size_t i = 0; i < places.size(); ++i) std::copy_n(&numbers[i * place_size], place_size, &places[i][0]);
  return places;
}

}  // namespace

SurfaceSample::SurfaceSample(const std::vector<SurfaceNode> &nodes, const std::vector<int> &boundaries,
                             const Directions &along, double mesh_size) {
  for (std::size_t index = 0; index < boundaries.size(); ++index) {
    std::vector<Coordinates> points;
    for (const SurfaceNode &node : nodes)
      if (node.boundary == boundaries[index]) points.push_back(node.point);
    const Stations stations(points, along, by_precision(2e-10, 2e-6) * mesh_size);
    std::vector<Vec<double, value_size + 1>> sums(stations.places().size(), Vec<double, value_size + 1>::zero());
    for (const SurfaceNode &node : nodes) {
      if (node.boundary != boundaries[index]) continue;
      const Coordinates shear = node.shear_stress();
      sums[stations.of(node.point)] +=
          node.area * Vec<double, value_size + 1>{
                          {node.pressure, shear[0], shear[1], shear[2], node.heat, node.density, node.viscosity, 1}};
    }
    for (std::size_t station = 0; station < sums.size(); ++station) {
      const Coordinates &place = stations.places()[station];
      places.insert(places.end(), {static_cast<double>(index), place[0], place[1], place[2]});
      for (int i = 0; i < value_size; ++i) values.push_back(sums[station][i] / sums[station][value_size]);
    }
  }
}

void SurfaceMeans::add(double time, const SurfaceSample &sample) {
  if (start < 0) {
    start = end = time;
    latest = sample;
    integrals.assign(sample.values.size(), 0.);
  }
  if (sample.places != latest.places) move_to(sample.places);
  for (std::size_t i = 0; i < integrals.size(); ++i)
    integrals[i] += (time - end) / 2 * (latest.values[i] + sample.values[i]);
  latest = sample;
  end = time;
}

void SurfaceMeans::move_to(const std::vector<double> &places) {
  std::vector<std::size_t> sources;
  const std::vector<Place> old_places = as_places(latest.places);
  for (const Place &place : as_places(places)) sources.push_back(nearest_station(place, old_places));
  const auto move = [&](std::vector<double> &values) {
    const std::vector<double> old = std::exchange(values, {});
    for (const std::size_t source : sources)
      values.insert(values.end(), &old[source * value_size], &old[source * value_size] + value_size);
  };
  move(latest.values);
  move(integrals);
  for (BatchMeans::Mark &mark : batches.marks) move(mark.integrals);
}

std::vector<std::string> SurfaceMeans::names(const ForceSettings &settings) {
  std::vector<std::string> all = {"p"};
  for (int d = 0; d < settings.n_directions; ++d) all.push_back(std::string("shear_") + "xyz"[d]);
  all.insert(all.end(), {"heat", "rho", "viscosity", "u_tau"});
  if (settings.reference_pressure) all.insert(all.end(), {"C_p", "C_f"});
  return all;
}

std::vector<double> SurfaceMeans::results(const ForceSettings &settings, const std::vector<double> &means) {
  std::vector<double> all;
  for (std::size_t i = 0; i < means.size(); i += value_size) {
    SurfaceNode node = {};
    node.pressure = means[i];
    node.viscous_force = {means[i + 1], means[i + 2], means[i + 3]};
    node.density = means[i + 5];
    const double stress = std::hypot(means[i + 1], means[i + 2], means[i + 3]);
    all.insert(all.end(), &means[i], &means[i] + 1 + settings.n_directions);
    all.insert(all.end(), {means[i + 4], node.density, means[i + 6], std::sqrt(stress / node.density)});
    if (const std::vector<double> more = coefficients(settings, node); !more.empty())
      all.insert(all.end(), more.begin(), more.begin() + 2);
  }
  return all;
}

}  // namespace crkfr
