// Shows the neighbours what a cell holds of each stock, so that they take no more. See equations/stocks.h.
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class Stocks final : public StageTerm {
 public:
  explicit Stocks(const Discretisation &discretisation)
      : space(discretisation), weights(space.element.n_nodes), share(0.5 / space.settings.cells_per_step()) {}

  void add(const Stage &stage, Prediction &result) override {
    if (stage.index > 0) return;
    const Nodes stocks = result.traces[0].stocks();
    space.mean_weights(stage.batch, weights);
    space.physics.mean_stocks(stage.state, weights, stocks[0]);
    for (int i = 0; i < stocks.width(); ++i) {
      // The steady solver takes no steps, and needs fluxes that are smooth.
      const Simd stock =
          space.settings.method == Method::steady ? Simd(boundless_stock) : share * max(stocks[0][i], Simd(0.));
      for (int face = 0; face < space.element.n_faces; ++face) result.traces[face].stocks()[0][i] = stock;
    }
  }

 private:
  const Discretisation &space;
  SimdArray weights;
  double share;
};

void join_stocks(Terms &terms) {
  if (terms.space.physics.n_stocks > 0) terms.add(std::make_unique<Stocks>(terms.space));
}

const TermRegistration<PlainTerm<join_stocks>> registration("stocks", 5);

}  // namespace
}  // namespace crkfr
