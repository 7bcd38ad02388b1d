#include "crkfr/input/medium.h"

#include "crkfr/input/state_formulas.h"
#include "crkfr/mesh/coarse_mesh.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

namespace crkfr {
namespace {

class MediumFormulas final : public PointFunction {
 public:
  MediumFormulas(std::vector<Formula> given, const Definitions &definitions, const Physics &system)
      : physics(system),
        sources(std::move(given)),
        formulas(in_the_state(sources, definitions, physics)),
        all(1, formulas->n_values) {
    n_values = static_cast<int>(sources.size());
    uses_state = true;
    uses_time = formulas->uses_time;
  }

  void evaluate(const Coordinates &point, double time, const double *primitives, double *values) override {
    std::vector<double> found(formulas->n_values);
    formulas->evaluate(point, time, primitives, found.data());
    std::copy_n(found.begin(), n_values, values);
  }

  void evaluate(const Simd *point, double time, const Simd *primitives, Simd *values) override {
    formulas->evaluate_nodes({point, 1, 3}, time, {primitives, 1, physics.variables.size()}, all, {});
    for (int i = 0; i < n_values; ++i) {
      const Mask is_valid = (all[0][i] >= Simd(0.)) & (all[0][i] < Simd(Range::infinity));
      values[i] = select(is_valid, all[0][i], Simd(0.));
      if (__builtin_expect(any(!is_valid), 0)) examine(i, (!is_valid) & is_sound(primitives), point);
    }
  }

  std::string kernel_code(FormulaInput &input) override {
    return fmt::format(R"(namespace crkfr {{
inline bool compiled_medium{}
template <>
struct MediumValue<void> {{
  static bool find(const FormulaInput &input, const Simd *place, const Simd *primitives, Medium &medium) {{
    std::array<Simd, 3> values = {{Simd(0.), Simd(0.), Simd(0.)}};
    const bool has_values = compiled_medium(input, {{place, 1, 3}}, {{primitives, 1, {}}}, {{}}, {{values.data(), 1, 3}});
    medium = {{values[0], values[1], values[2]}};
    return has_values && medium.is_valid();
  }}
}};
}}
)",
                       formulas->kernel_code(input), physics.variables.size());
  }

 private:
  /// An inner stage may be no valid state. That is for the scheme to deal with.
  Mask is_sound(const Simd *primitives) const {
    Mask sound = all_lanes();
    for (int v = 0; v < physics.variables.n_named(); ++v) {
      const Range &range = physics.variables.ranges[v];
      sound = sound & (primitives[v] >= Simd(range.lowest)) & (primitives[v] <= Simd(range.highest));
      if (physics.variables.required[v]) sound = sound & (primitives[v] > Simd(0.));
    }
    return sound;
  }

  void examine(int i, const Mask &culprits, const Simd *point) {
    for_each_bit(fault.empty() ? bits_of(culprits) : 0, [&](int l) {
      fault =
          fmt::format("{}: {} is {:.6g} at {}, but it must be finite and not negative.", sources[i].where,
                      in_quotes(sources[i].text), lane(all[0][i], l), to_text(point_in_lane(point, l), physics.dim));
    });
  }

  const Physics &physics;
  std::vector<Formula> sources;
  std::shared_ptr<PointFunction> formulas;
  NodeArray all;
};

}  // namespace

std::shared_ptr<PointFunction> medium_from(const std::map<std::string, Formula> &by_key, const Definitions &definitions,
                                           const Physics &physics) {
  std::vector<Formula> formulas;
  for (const char *key : Medium::keys) {
    formulas.push_back(by_key.count(key) > 0 ? by_key.at(key) : Formula{"0", ""});
    if (in_the_state({formulas.back()}, definitions, physics)->uses_time)
      throw bad_input(formulas.back().where + ": it may depend on the place and the state, but not on t.");
  }
  return std::make_shared<MediumFormulas>(std::move(formulas), definitions, physics);
}

}  // namespace crkfr
