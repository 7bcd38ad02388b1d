// The steady solver takes no steps that reactions could be split from, so there they are a source.
#include "crkfr/chemistry/reactions.h"

#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class ReactionSource final : public NodalSource {
 public:
  using NodalSource::NodalSource;

 private:
  void evaluate(int, int, double, const Simd *u, Simd *values) override { space.physics.reactions->source(u, values); }
};

void join_reactions(Terms &terms) {
  if (terms.space.physics.reactions && terms.space.settings.method == Method::steady &&
      terms.purpose == Terms::Purpose::step)
    terms.add_source(std::make_unique<ReactionSource>(terms.space), false);
}

const TermRegistration<PlainTerm<join_reactions>> registration("reactions", TermOrder::damping);

}  // namespace
}  // namespace crkfr
