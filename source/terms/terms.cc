#include "crkfr/terms/terms.h"

#include "crkfr/terms/linearised_source.h"
#include "crkfr/terms/source_watch.h"

namespace crkfr {
namespace {

class ExplicitSource final : public StageTerm {
 public:
  explicit ExplicitSource(Source &given) : source(given) {}

  bool needs_state(int batch) const override { return source.needs_state() && source.acts_on(batch); }
  bool has_unblended_part() const override { return true; }
  void look_ahead(int batch, Prefetcher &ahead) const override { ahead.add(source.data_on(batch)); }
  void add(const Stage &stage, Prediction &result) override {
    if (source.acts_on(stage.batch)) source.add(stage, result.unblended);
  }

 private:
  Source &source;
};

}  // namespace

template <>
std::vector<TermKinds::Kind> &TermKinds::kinds() {
  static std::vector<Kind> registered;
  return registered;
}

Terms::Terms(Discretisation &discretisation, Purpose use, std::vector<BoundaryPatch> &boundary_patches)
    : space(discretisation),
      purpose(use),
      tableau(purpose == Purpose::step ? space.settings.sweep_tableau() : forward_euler()),
      patches(boundary_patches) {
  for (const std::shared_ptr<Term> &term : space.problem.terms) term->join(*this);
}

void Terms::add_source(std::unique_ptr<Source> source) {
  add(std::make_unique<ExplicitSource>(*source));
  sources.push_back(std::move(source));
}

void Terms::add_source(std::unique_ptr<NodalSource> source, bool is_stiff) {
  if (is_stiff && tableau.is_imex()) {
    stiff.push_back(source.get());
    sources.push_back(std::move(source));
    return;
  }
  NodalSource &added = *source;
  add_source(std::move(source));
  if (!added.uses_state()) return;
  maybe_stiff.push_back(&added);
  if (tableau.n_stages() > 1) add(watch_over(added, space));
}

double Terms::fastest_explicit_rate(const BatchArray &u, double time, double negligible) const {
  // Where friction is stiff, subcells take over.
  const bool with_own =
      space.physics.has_source && !tableau.is_imex() && !(space.physics.has_dry_land && space.settings.has_subgrid());
  if (!with_own && maybe_stiff.empty()) return 0;
  LinearisedSource sum(space, with_own, maybe_stiff);
  double rate = 0;
  for (int batch = 0; batch < space.batches.size(); ++batch)
    rate = std::max(rate, sum.fastest_rate(batch, time, u[batch], negligible));
  return mpi::max(rate);
}

}  // namespace crkfr
