// Keeps stocks within their bounds. A term shows the neighbours what a cell holds, so that they take no more, and a
// limiter confines the nodes. See equations/stocks.h.
#include "crkfr/limiters/limiter.h"
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

/// In a trace, it lets any flux pass.
constexpr double boundless_stock = 1e20;

/// A trace has the cell's mean of each stock, over twice the cells that the fastest wave may cross in a step.
class Stocks final : public StageTerm {
 public:
  explicit Stocks(const Discretisation &discretisation)
      : space(discretisation), weights(space.element.n_nodes), share(0.5 / space.settings.cells_per_step()) {}

  void add(const Stage &stage, Prediction &result) override {
    if (stage.index > 0) return;
    const TraceColumns &columns = space.kernels.faces->stocks;
    const Nodes stocks = result.traces[0][columns];
    space.mean_weights(stage.batch, weights);
    space.physics.mean_stocks(stage.state, weights, stocks[0]);
    for (int i = 0; i < stocks.width(); ++i) {
      // The steady solver takes no steps, and needs fluxes that are smooth.
      const Simd stock =
          space.settings.method == Method::steady ? Simd(boundless_stock) : share * max(stocks[0][i], Simd(0.));
      for (int face = 0; face < space.element.n_faces; ++face) result.traces[face][columns][0][i] = stock;
    }
  }

 private:
  const Discretisation &space;
  SimdArray weights;
  double share;
};

class Confinement final : public Limiter {
 public:
  explicit Confinement(const Physics &system) : physics(system) {}

  bool is_needed() const override { return physics.n_stocks > 0; }
  bool acts_on_all_cells() const override { return true; }
  void apply(const LimitedCells &cells) override { physics.confine(cells.u, cells.weights); }

 private:
  const Physics &physics;
};

void join_stocks(Terms &terms) {
  Discretisation &space = terms.space;
  if (space.physics.n_stocks == 0) return;
  // Nothing runs out beyond a boundary.
  space.kernels.faces->stocks = space.layout.declare("stocks", {space.physics.n_stocks, false, 0, 0, boundless_stock});
  if (space.kernels.diffusion) space.kernels.diffusion->stocks = space.kernels.faces->stocks;
  terms.add(std::make_unique<Stocks>(space));
}

const TermRegistration<PlainTerm<join_stocks>> registration("stocks", TermOrder::showing);
const LimiterRegistration<Confinement> confinement("stocks", LimiterOrder::bounds);

}  // namespace
}  // namespace crkfr
