#include "crkfr/discretisation/assembled.h"

#include "crkfr/mesh/geometry.h"

namespace crkfr {
namespace {

class Assembled final : public PointFunction {
 public:
  Assembled(std::vector<std::shared_ptr<PointFunction>> functions, Assembly given, int dimension)
      : parts(std::move(functions)),
        assembly(std::move(given)),
        dim(dimension),
        state(assembly.n_primitives),
        results(assembly.n_values) {
    n_values = assembly.n_values;
    uses_state = assembly.n_primitives > 0;
    for (const std::shared_ptr<PointFunction> &part : parts) {
      uses_place = uses_place || part->uses_place;
      uses_time = uses_time || part->uses_time;
      numbers.resize(numbers.size() + part->n_values);
    }
    in_lanes.resize(numbers.size());
  }

  void evaluate(const Coordinates &point, double time, const double *primitives, double *values) override {
    evaluate_parts(point, time, primitives, numbers.data());
    std::copy(numbers.begin(), numbers.end(), in_lanes.begin());
    std::copy_n(primitives, state.size(), state.begin());
    if (any(assembly.rule(in_lanes.data(), state.data(), results.data()))) note_fault(point);
    for (int i = 0; i < n_values; ++i) values[i] = lane(results[i], 0);
  }

  void evaluate(const Simd *point, double time, const Simd *primitives, Simd *values) override {
    evaluate_parts(point, time, primitives, in_lanes.data());
    if (const Mask invalid = assembly.rule(in_lanes.data(), primitives, values); any(invalid))
      note_fault(point_in_lane(point, __builtin_ctz(bits_of(invalid))));
  }

 private:
  template <class Point, class Number>
  void evaluate_parts(const Point &point, double time, const Number *primitives, Number *values) {
    for (const std::shared_ptr<PointFunction> &part : parts) {
      evaluate_part(*part, point, time, primitives, values);
      values += part->n_values;
    }
  }

  void note_fault(const Coordinates &point) {
    if (fault.empty()) fault = assembly.fault + " at the point " + to_text(point, dim) + ".";
  }

  std::vector<std::shared_ptr<PointFunction>> parts;
  Assembly assembly;
  int dim;
  std::vector<double> numbers;
  SimdArray in_lanes, state, results;
};

}  // namespace

std::shared_ptr<PointFunction> assembled(std::vector<std::shared_ptr<PointFunction>> parts, Assembly assembly,
                                         int dim) {
  return std::make_shared<Assembled>(std::move(parts), std::move(assembly), dim);
}

std::shared_ptr<PointFunction> followed_by(std::shared_ptr<PointFunction> first,
                                           std::shared_ptr<PointFunction> second) {
  if (!first || !second) return first;
  const int count = first->n_values + second->n_values;
  const auto copy_all = [count](const Simd *parts, const Simd *, Simd *values) {
    std::copy_n(parts, count, values);
    return !all_lanes();
  };
  return assembled({std::move(first), std::move(second)}, {copy_all, count}, 0);
}

}  // namespace crkfr
