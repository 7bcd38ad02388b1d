#include "crkfr/formula_systems/mathematics.h"

#include "crkfr/formula_systems/diffusion.h"
#include "crkfr/numerics/eigenvalues.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace crkfr {
namespace {

/// Two values differ if they are so many roundings apart.
constexpr double tolerance = 1e4 * std::numeric_limits<double>::epsilon();
/// The step size has a margin of a tenth. Repeated eigenvalues are found to few digits, and may look complex.
constexpr double speed_margin = 0.01, imaginary_margin = 0.02;

double between_minus_one_and_one(std::mt19937 &generator) { return std::ldexp(generator(), -31) - 1; }

}  // namespace

Mathematics::Mathematics(const FormulaSystem &checked, std::vector<Numbers> states)
    : system(checked), variables(checked.variables()), given(std::move(states)) {
  // The same on every run, so that a verdict never changes.
  std::mt19937 generator(1);  // NOLINT(cert-msc32-c, cert-msc51-cpp)
  for (std::size_t i = 0; i < std::max<std::size_t>(given.size(), 12) && !given.empty(); ++i)
    nearby.push_back(disturbed(given[i % given.size()], generator));
}

/// The given fields stay, since they may depend on each other. Each variable changes by up to a fifth. One that is 0
/// has no known size, and changes by as much as is admissible, up to 1.
Numbers Mathematics::disturbed(const Numbers &state, std::mt19937 &generator) const {
  Numbers result = state;
  for (int v = 0; v < system.n_evolved(); ++v) {
    const double before = result[v];
    double change = between_minus_one_and_one(generator) * (before == 0 ? 1 : 0.2 * before);
    for (int attempt = 0; attempt < 40; ++attempt, change /= 4) {
      // Twice the change must be admissible, so as to stay clear of the edge.
      result[v] = before + 2 * change;
      const bool fits = is_admissible(result);
      result[v] = fits ? before + change : before;
      if (fits) break;
    }
  }
  return result;
}

bool Mathematics::is_admissible(const Numbers &state) const {
  const TermInputs inputs = {state, state, normal(0)};
  for (const TermValue &positive : evaluate(system, system.positives, inputs))
    if (!(positive.value > 0)) return false;
  for (const TermList *terms : {&system.to_primitive, &system.flux, &system.wave_speed, &system.entropy})
    for (const TermValue &term : evaluate(system, *terms, inputs))
      if (!std::isfinite(term.value)) return false;
  return true;
}

/// Unit vectors in all sorts of directions, with the axes among them.
Numbers Mathematics::normal(std::size_t trial) const {
  Numbers n(system.dim, 0.);
  if (trial % 5 < n.size() && trial % 2 == 1) {
    n[trial % 5] = trial % 4 == 1 ? 1 : -1;
    return n;
  }
  for (int d = 0; d < system.dim; ++d) n[d] = std::sin((1.3 + d) * static_cast<double>(trial + 1) + d * d);
  const double length = std::sqrt(std::inner_product(n.begin(), n.end(), n.begin(), 0.));
  for (double &component : n) component /= length;
  return n;
}

std::string Mathematics::describe(const Numbers &state) const {
  const std::vector<TermValue> values = evaluate(system, system.to_primitive, {state});
  std::vector<std::string> parts(values.size());
  for (std::size_t v = 0; v < parts.size(); ++v)
    parts[v] = fmt::format("{} = {:.4g}", variables.primitive_names[v], values[v].value);
  return fmt::format("{}", fmt::join(parts, ", "));
}

std::string Mathematics::equality(const TermList &left, const TermList &right,
                                  const std::function<std::string(int)> &describe_fault) const {
  for (std::size_t i = 0; i < nearby.size(); ++i) {
    TermInputs inputs = {nearby[i], nearby[(i + 1) % nearby.size()], normal(2 * i)};
    for (double &component : inputs.normal) component *= 1.7;
    const std::vector<TermValue> a = evaluate(system, left, inputs), b = evaluate(system, right, inputs);
    for (std::size_t v = 0; v < a.size(); ++v)
      if (std::abs(a[v].value - b[v].value) > tolerance * (a[v].sensitivity + b[v].sensitivity) ||
          std::isfinite(a[v].value) != std::isfinite(b[v].value))
        return fmt::format("{}: {:.8g} against {:.8g}, where {}.", describe_fault(static_cast<int>(v)), a[v].value,
                           b[v].value, describe(nearby[i]));
  }
  return {};
}

std::string Mathematics::linearity(const TermList &terms, const Formula &key) const {
  Algebra &algebra = system.algebra;
  TermList sums(terms.size(), algebra.number(0));
  for (int d = 0; d < system.dim; ++d) {
    const TermList along = algebra.along_axis(terms, d);
    for (std::size_t v = 0; v < sums.size(); ++v)
      sums[v] = algebra.apply("+", {sums[v], algebra.apply("*", {algebra.input(Algebra::normal, d), along[v]})});
  }
  return equality(terms, sums, [&](int v) {
    return fmt::format("{}, {}: it is not linear in the normal n. Each term needs one factor n, or one component of it",
                       key.where, variables.conserved_names[v]);
  });
}

std::string Mathematics::identities() const {
  Algebra &algebra = system.algebra;
  const SystemText &text = system.text;
  const auto name = [&](int v) { return variables.stored_names()[v]; };
  const TermList own = algebra.inputs(Algebra::own, system.size());
  TermList mirrored;
  for (const int term : system.two_point_flux) mirrored.push_back(algebra.mirrored(term));
  const TermList round_trip = algebra.replaced(system.to_conserved, [&](Algebra::Input kind, int v) {
    return kind == Algebra::primitive ? system.to_primitive[v] : -1;
  });
  const TermList at_one_node = algebra.replaced(
      system.two_point_flux, [&](Algebra::Input kind, int v) { return kind == Algebra::other ? own[v] : -1; });

  for (const std::string &fault :
       {equality(round_trip, own,
                 [&](int v) { return text.to_conserved.where + ", " + name(v) + ": it does not undo To primitive"; }),
        linearity(system.flux, text.flux), linearity(system.two_point_flux, text.two_point_flux),
        linearity(system.product, text.product), linearity(system.diffusive_flux, text.diffusive_flux),
        equality(system.two_point_flux, mirrored,
                 [&](int v) {
                   return text.two_point_flux.where + ", " + name(v) +
                          ": it is not symmetric, but changes when the two nodes swap";
                 }),
        equality(at_one_node, system.flux, [&](int v) {
          return text.two_point_flux.where + ", " + name(v) +
                 ": it is not consistent, but differs from Flux between equal states";
        })})
    if (!fault.empty()) return fault;
  return {};
}

/// Round a ring of three states, Σ η′(u_i) · [F(u_i, u_i+1) − F(u_i, u_i−1)] = 0, with F = f_S + N.
std::string Mathematics::entropy_conservation() const {
  const bool is_central = system.two_point_flux.empty();
  const TermList &volume_flux = is_central ? system.central_flux : system.two_point_flux;
  for (std::size_t first = 0; first + 2 < nearby.size(); first += 3) {
    double production = 0, sensitivity = 0, magnitude = 0;
    for (std::size_t i = 0; i < 3; ++i)
      for (const std::size_t ahead : {1, 2})
        for (const TermList *terms : {&volume_flux, &system.product}) {
          const Numbers &state = nearby[first + i];
          const std::vector<TermValue> fluxes =
              evaluate(system, *terms, {state, nearby[first + (i + ahead) % 3], normal(2 * first)});
          for (std::size_t v = 0; v < fluxes.size(); ++v) {
            Numbers unit(state.size(), 0.);
            unit[v] = 1;
            const TermValue entropy = evaluate(system, system.entropy, {state, {}, {}, unit})[0];
            production += (ahead == 1 ? 1 : -1) * entropy.derivative * fluxes[v].value;
            magnitude += std::abs(entropy.derivative * fluxes[v].value);
            sensitivity += std::abs(entropy.derivative) * fluxes[v].sensitivity;
          }
        }
    if (std::abs(production) > tolerance * sensitivity)
      return fmt::format("{}: {} does not conserve the Entropy. It is off by {:.2g} of its terms, near {}.",
                         system.text.two_point_flux.where,
                         std::string(system.product.empty() ? "" : "with the Product, ") +
                             (is_central ? "its default, the central flux," : "it"),
                         std::abs(production) / magnitude, describe(nearby[first]));
  }
  return {};
}

std::string Mathematics::wave_speeds(bool beside) const {
  const std::vector<Numbers> &states = beside ? nearby : given;
  const std::size_t stride = states.size() > 20 ? 4 : 1;
  for (std::size_t i = 0; i < states.size(); ++i)
    for (std::size_t trial = 0; trial < 10; trial += stride)
      if (std::string fault = wave_speed_at(states[i], normal(i + trial)); !fault.empty()) return fault;
  return {};
}

std::string Mathematics::diffusion() const {
  std::vector<TermList> matrices;
  for (int i = 0; i < system.dim * system.dim && !system.diffused.empty(); ++i)
    matrices.push_back(diffusion_matrix(system, i / system.dim, i % system.dim));
  for (std::size_t i = 0; i < given.size() && !matrices.empty(); ++i) {
    std::vector<std::vector<TermValue>> values;
    values.reserve(matrices.size());
    for (const TermList &matrix : matrices) values.push_back(evaluate(system, matrix, {given[i]}));
    for (std::size_t trial = 0; trial < 10; ++trial)
      if (std::string fault = diffusion_along(values, normal(i + trial)); !fault.empty())
        return fmt::format("{}: where {}, {}.", system.text.diffusive_flux.where, describe(given[i]), fault);
  }
  return {};
}

/// Takes the values of each pair of directions' `diffusion_matrix`.
std::string Mathematics::diffusion_along(const std::vector<std::vector<TermValue>> &matrices, const Numbers &n) const {
  const int size = system.n_evolved();
  Numbers matrix(matrices[0].size(), 0.);
  double scale = 0;
  for (std::size_t pair = 0; pair < matrices.size(); ++pair)
    for (std::size_t i = 0; i < matrix.size(); ++i) {
      matrix[i] += n[pair / system.dim] * n[pair % system.dim] * matrices[pair][i].value;
      if (i % (size + 1) == 0) scale = std::max(scale, std::abs(matrices[pair][i].value));
    }
  if (!std::all_of(matrix.begin(), matrix.end(), [](double entry) { return std::isfinite(entry); }))
    return "its diffusivity is not finite";
  for (const std::complex<double> &rate : eigenvalues(matrix, size))
    if (rate.real() < -1e-6 * scale || std::abs(rate.imag()) > 0.3 * std::abs(rate.real()) + 1e-6 * scale)
      return fmt::format(
          fmt::runtime(rate.real() < -1e-6 * scale
                           ? "it anti-diffuses, with a diffusivity of {0:.4g} along n = ({1:.3g}). It is added on the "
                             "right-hand side, as in u = nu*dot(grad(u), n)"
                           : "it disperses waves along n = ({1:.3g}) more than its diffusivity of {0:.4g} damps them"),
          rate.real(), fmt::join(n, ", "));
  return {};
}

double Mathematics::bound(const Numbers &state, const Numbers &n) const {
  const std::vector<TermValue> speeds =
      evaluate(system, {system.flow_speed[0], system.wave_speed[0]}, {state, state, n});
  return std::abs(speeds[0].value) + speeds[1].value;
}

double Mathematics::largest_bound() const {
  double largest = 0;
  for (const Numbers &state : given)
    for (int d = 0; d < system.dim; ++d) largest = std::max(largest, bound(state, axis(d)));
  return largest;
}

Numbers Mathematics::axis(int d) const {
  Numbers n(system.dim, 0.);
  n[d] = 1;
  return n;
}

/// The states inside a jump's fan lie between its two sides, and a flux that is not convex is fastest there.
std::string Mathematics::speeds_between_states() const {
  const double largest = largest_bound();
  for (int v = 0; v < system.n_evolved() && !given.empty(); ++v) {
    const auto [low, high] = std::minmax_element(given.begin(), given.end(),
                                                 [&](const Numbers &a, const Numbers &b) { return a[v] < b[v]; });
    for (const double share : {0.25, 0.5, 0.75}) {
      Numbers state = *low;
      for (int i = 0; i < system.n_evolved(); ++i) state[i] += share * ((*high)[i] - state[i]);
      if (!std::equal(low->begin() + system.n_evolved(), low->end(), high->begin() + system.n_evolved()) ||
          !is_admissible(state))
        continue;
      for (int d = 0; d < system.dim; ++d)
        if (const double speed = bound(state, axis(d)); speed > 2 * largest)
          return fmt::format(
              "{}: it is at most {:.6g} at the start, but {:.6g} between those states, where {}. The step would be too "
              "long for such a jump. Give a speed that also bounds those between neighbouring states.",
              system.text.wave_speed.where, largest, speed, describe(state));
    }
  }
  return {};
}

/// A wall shows the mirror image, and holds the flow back only if that image has the mirrored flux.
bool Mathematics::leaks(const Numbers &at_wall, const Numbers &n) const {
  std::mt19937 generator(1);  // NOLINT(cert-msc32-c, cert-msc51-cpp)
  const auto mirrored = [&](const Numbers &values) {
    SimdArray lanes_of(values.begin(), values.end());
    const SimdArray normal_lanes(n.begin(), n.end());
    variables.mirror(lanes_of.data(), normal_lanes.data(), system.dim);
    Numbers result(values.size());
    for (std::size_t v = 0; v < values.size(); ++v) result[v] = lane(lanes_of[v], 0);
    return result;
  };
  const auto outflow = [&](const Numbers &state) {
    Numbers fluxes;
    for (const TermValue &flux : evaluate(system, system.flux, {state, state, n})) fluxes.push_back(flux.value);
    return fluxes;
  };
  const Numbers state = disturbed(at_wall, generator), own = mirrored(outflow(state)), image = outflow(mirrored(state));
  const double speed = largest_bound();
  for (int v = 0; v < system.n_evolved(); ++v) {
    double size = std::abs(state[v]);
    for (const Numbers &other : nearby) size = std::max(size, std::abs(other[v]));
    // A given velocity runs along a curved wall only roughly.
    if (std::abs(own[v] + image[v]) > 0.02 * (size * speed + std::abs(own[v]))) return true;
  }
  return false;
}

/// The waves' speeds are the eigenvalues of ∂f/∂u + B ∂g/∂u. The mean in N(a, b) has half of that derivative.
std::string Mathematics::wave_speed_at(const Numbers &state, const Numbers &n) const {
  const int size = system.n_evolved();
  Numbers jacobian(static_cast<std::size_t>(size) * size);
  for (int j = 0; j < size; ++j) {
    Numbers unit(state.size(), 0.);
    unit[j] = 1;
    const auto flux = evaluate(system, system.flux, {state, state, n, unit});
    const auto product = evaluate(system, system.product, {state, state, n, {}, unit});
    for (int i = 0; i < size; ++i)
      jacobian[i * size + j] = flux[i].derivative + (product.empty() ? 0 : 2 * product[i].derivative);
  }
  const std::string place = fmt::format("along n = ({:.3g}), where {}", fmt::join(n, ", "), describe(state));
  const double relative = evaluate(system, system.wave_speed, {state, state, n})[0].value;
  if (!(relative >= 0))
    return fmt::format("{}: it is {:.6g} {}, but must not be negative.", system.text.wave_speed.where, relative, place);
  // A flux need not have a derivative everywhere.
  if (!std::all_of(jacobian.begin(), jacobian.end(), [](double entry) { return std::isfinite(entry); })) return {};

  // Where a speed vanishes, both are the rounding of those nearby.
  double limit = bound(state, n);
  for (const Numbers &other : nearby) limit = std::max(limit, 1e-10 * bound(other, n));
  double fastest = 0, imaginary = 0;
  for (const std::complex<double> &speed : eigenvalues(jacobian, size)) {
    fastest = std::max(fastest, std::abs(speed));
    imaginary = std::max(imaginary, std::abs(speed.imag()));
  }
  if (imaginary > imaginary_margin * std::max(fastest, limit))
    return fmt::format("{}: {} has complex wave speeds {}, so the system is not hyperbolic. Check the signs.",
                       system.text.flux.where, system.product.empty() ? "it" : "with the Product, it", place);
  if (fastest > (1 + speed_margin) * limit)
    return fmt::format("{}: {} is {:.6g}, but the fastest wave travels at {:.6g} {}.", system.text.wave_speed.where,
                       system.text.velocity.text.empty() ? "it" : "with the Velocity along n, it", limit, fastest,
                       place);
  return {};
}

}  // namespace crkfr
