#include "crkfr/linear/ordering.h"

#include <algorithm>
#include <set>

namespace crkfr {

int place_among(const CellGraph &graph, int cell, int other) {
  const std::vector<int> &near = graph.neighbours[cell];
  return static_cast<int>(std::find(near.begin(), near.end(), other) - near.begin());
}

std::vector<int> order_of_least_fill(const CellGraph &graph, const std::vector<std::vector<double>> &strengths) {
  std::vector<bool> is_open(graph.numbers.size(), false);
  std::fill_n(is_open.begin(), graph.n_own(), true);
  const auto coupling = [&](int from, int to) {
    return strengths[from][place_among(graph, from, to)] / strengths[from][0];
  };
  const auto fill_of = [&](int cell) {
    double squares = 0;
    for (const int row : graph.neighbours[cell])
      for (const int column : graph.neighbours[cell])
        if (row != column && row != cell && column != cell && is_open[row] && is_open[column]) {
          const double fill = coupling(row, cell) * coupling(cell, column);
          squares += fill * fill;
        }
    return squares;
  };

  std::vector<double> fills(graph.n_own());
  std::set<std::pair<double, int>> waiting;
  for (int cell = 0; cell < graph.n_own(); ++cell) waiting.emplace(fills[cell] = fill_of(cell), cell);
  std::vector<int> order;
  while (!waiting.empty()) {
    const int cell = order.emplace_back(waiting.extract(waiting.begin()).value().second);
    is_open[cell] = false;
    for (const int other : graph.neighbours[cell])
      if (is_open[other]) {
        waiting.erase({fills[other], other});
        waiting.emplace(fills[other] = fill_of(other), other);
      }
  }
  return order;
}

}  // namespace crkfr
