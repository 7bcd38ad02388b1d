// Each stage takes the derivatives of its own polynomial. After the exchange, half the jump to each neighbour is lifted
// into the face's nodes, as in a central flux, and damped at the speed of the waves that the source carries.
#include "crkfr/terms/gradient_source.h"

#include "crkfr/discretisation/node_gradients.h"

namespace crkfr {
namespace {

class GradientSource final : public NodalSource {
 public:
  GradientSource(const Discretisation &discretisation, PointFunction &formulas)
      : NodalSource(discretisation),
        function(formulas),
        n(space.n_variables),
        points(node_points(space)),
        gradients(space.batches.size(), space.element.n_nodes, 3 * n),
        inputs(space.element.n_nodes, 4 * n),
        moved(1, 4 * n) {}

  bool uses_gradients() const override { return true; }

  ConstNodes on_batch(int batch, double time, ConstNodes u) override {
    space.physics.to_primitive(u, primitives());
    differentiate(batch);
    copy(gradients[batch], inputs.view().columns(n, 3 * n));
    function.evaluate_nodes(points[batch], time, inputs, latest, {});
    space.physics.complete_source(u, latest);
    return latest;
  }

  void at_subcells(const SubcellPlaces &places, double time, ConstNodes u, Nodes values) override {
    at_state(places.point, time, u[0], places.gradients, values[0]);
    space.physics.complete_source(u, values);
  }

  void try_on(const BatchArray &u, double time) override {
    function.state_is_sound = true;
    for (int batch = 0; batch < space.batches.size(); ++batch) on_batch(batch, time, u[batch]);
    function.state_is_sound = false;
  }

  /// Adds what the jumps at one face change.
  void add_jumps(int batch, int face, const FacePair &pair, Nodes rate) {
    const ConstNodes own = pair.own.averages();
    const int middle = own.n_nodes() / 2;
    const NodeArray responses =
        responses_at(batch, space.element.face_nodes[face][middle], own[middle], direction_of(face));
    NodeArray states(2, n), values(2, n), damping(1, n);
    for (int v = 0; v < responses.view().n_nodes(); ++v)
      damping[0][v] = 0.5 * space.element.inverse_weights[0] * sqrt(paired(responses, v));
    for (int k = 0; k < own.n_nodes(); ++k) {
      const int node = space.element.face_nodes[face][k];
      for (int v = 0; v < n; ++v)
        states[1][v] = select(pair.finished, states[0][v] = own[k][v], pair.other.averages()[k][v]);
      space.physics.to_primitive(states, states);
      const auto across = space.batches.reference_gradient(batch, node, direction_of(face));
      const double lift = 0.5 * outward_sign(face) * space.element.inverse_weights[0];
      for (int i = 0; i < 3 * n; ++i)
        moved[0][i] = gradients[batch][node][i] + lift * across[i / n] * (states[1][i % n] - states[0][i % n]);
      at_state(points[batch][node], time_of_step, own[k], moved[0], values[1]);
      at_state(points[batch][node], time_of_step, own[k], gradients[batch][node], values[0]);
      for (int v = 0; v < n; ++v)
        values[0][v] = values[1][v] - values[0][v] +
                       damping[0][v] * select(pair.finished, Simd(0.), pair.other.averages()[k][v] - own[k][v]);
      space.physics.complete_source(own.nodes(k, 1), values.view().nodes(0, 1));
      accumulate(rate.nodes(node, 1), Simd(1.), values.view().nodes(0, 1));
    }
  }

  /// A source that is linear in a derivative carries waves. This estimates their speed over the cell's width, at one
  /// node. A gas's variables have sizes by which to compare them, and others count in pairs.
  Simd frequency_of_waves(int batch, ConstNodes u) {
    const int node = space.element.n_nodes / 2, count = space.physics.variables.n_conserved();
    NodeArray sizes(1, n);
    space.physics.to_primitive(u, primitives());
    differentiate(batch);
    space.physics.variables.typical_sizes(u[node], sizes[0], 1);
    Simd frequency(0.);
    for (int d = 0; d < space.element.dim; ++d) {
      const NodeArray responses = responses_at(batch, node, u[node], d);
      Simd largest_sum(0.), squares(0.);
      for (int v = 0; v < count; ++v) {
        Simd sum(0.);
        for (int j = 0; j < count; ++j) sum += abs(responses[j][v]) * sizes[0][j];
        squares += paired(responses, v);
        largest_sum = max(largest_sum, select(sizes[0][v] > Simd(0.), sum / sizes[0][v], Simd(0.)));
      }
      frequency += space.physics.has_bulk ? largest_sum : sqrt(squares);
    }
    return frequency;
  }

  double time_of_step = 0;

 private:
  Nodes primitives() { return inputs.view().columns(0, n); }

  void evaluate(int batch, int node, double time, const Simd *u, Simd *values) override {
    at_state(points[batch][node], time, u, gradients[batch][node], values);
  }

  void at_state(const Simd *point, double time, const Simd *u, const Simd *of_gradients, Simd *values) {
    space.physics.to_primitive({u, 1, n}, primitives().nodes(0, 1));
    std::copy_n(of_gradients, 3 * n, inputs[0] + n);
    std::fill_n(values, n, Simd(0.));
    function.evaluate_nodes({point, 1, 3}, time, inputs, {values, 1, n}, {});
  }

  void differentiate(int batch) { find_node_gradients(space, batch, primitives(), gradients[batch]); }

  /// The square of a variable's speed over the cell's width, in any units.
  static Simd paired(ConstNodes responses, int v) {
    Simd square(0.);
    for (int j = 0; j < responses.n_nodes(); ++j) square += abs(responses[j][v] * responses[v][j]);
    return square;
  }

  NodeArray responses_at(int batch, int node, const Simd *u, int d) {
    NodeArray sizes(1, n), responses(space.physics.variables.n_conserved(), n);
    space.physics.variables.typical_sizes(u, sizes[0], 1);
    for (int j = 0; j < responses.view().n_nodes(); ++j) respond(batch, node, u, d, j, sizes[0][j], responses[j]);
    return responses;
  }

  /// The derivative of the sources by the rise of conserved variable j across the cell in direction d.
  void respond(int batch, int node, const Simd *u, int d, int j, const Simd &size, Simd *response) {
    const Simd change = 1e-3 * select(size > Simd(0.), size, Simd(1.));
    NodeArray states(2, n), plain(1, n);
    for_each_entry(states, [&](int i, int v) { states[i][v] = i == 1 && v == j ? u[v] + change : u[v]; });
    space.physics.to_primitive(states, states);
    const auto across = space.batches.reference_gradient(batch, node, d);
    for (int i = 0; i < 3 * n; ++i)
      moved[0][i] = gradients[batch][node][i] + across[i / n] * (states[1][i % n] - states[0][i % n]);
    at_state(points[batch][node], time_of_step, u, moved[0], response);
    at_state(points[batch][node], time_of_step, u, gradients[batch][node], plain[0]);
    for (int v = 0; v < n; ++v) response[v] = (response[v] - plain[0][v]) / change;
  }

  PointFunction &function;
  int n;
  /// The gradients are those that were found last in each batch.
  BatchArray points, gradients;
  NodeArray inputs, moved;
};

class GradientsAtFaces final : public StageTerm {
 public:
  GradientsAtFaces(const Discretisation &discretisation, GradientSource &given)
      : space(discretisation), source(given) {}

  void begin_sweep(const Stages &stages) override { source.time_of_step = stages.mean_time(); }
  void add(const Stage &, Prediction &) override {}
  void correct(int batch, const FacePairs &faces, const Simd &, Nodes rate) override {
    for (int face = 0; face < space.element.n_faces; ++face) source.add_jumps(batch, face, faces[face], rate);
  }
  void measure(int batch, ConstNodes u, CellSpeeds &speeds) override {
    speeds.sources += source.frequency_of_waves(batch, u);
  }

 private:
  const Discretisation &space;
  GradientSource &source;
};

}  // namespace

void join_gradient_source(Terms &terms, PointFunction &formulas) {
  auto source = std::make_unique<GradientSource>(terms.space, formulas);
  terms.add(std::make_unique<GradientsAtFaces>(terms.space, *source));
  terms.add_source(std::move(source), false);
}

}  // namespace crkfr
