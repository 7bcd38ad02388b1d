#include "crkfr/formulas/evaluation.h"

namespace crkfr {

Evaluation::Evaluation(const Tree &formulas, std::vector<int> wanted, const std::vector<int> &given)
    : tree(formulas), roots(std::move(wanted)), slot_of(tree.size(), -1), numbers(tree.size()) {
  const auto column = [&](int i) -> int { return std::find(given.begin(), given.end(), i) - given.begin(); };
  const auto is_given = [&](int i) { return column(i) < static_cast<int>(given.size()); };
  const auto is_step = [&](int i) { return varies(i) && tree[i].input < 0 && !is_given(i); };
  const std::vector<int> needed = tree.needed_by(roots, [&](int i, int) { return !is_given(i); });
  std::vector<int> readers(tree.size()), spare;
  for (const int root : roots) ++readers[root];
  for (const int i : needed)
    for (const int argument : tree[i].arguments) readers[argument] += is_step(i);

  int n_slots = 0;
  for (const int i : needed) {
    const TreeNode &term = tree[i];
    numbers[i] = term.number;
    const bool reuses = is_step(i) && !spare.empty();
    if (readers[i] > 0) slot_of[i] = reuses ? spare.back() : slot_size * n_slots++;
    if (reuses) spare.pop_back();
    if (!varies(i) && !term.is_number() && readers[i] > 0) broadcasts.push_back(i);
    if (is_given(i))
      loads.push_back({Load::given, column(i), i});
    else if (varies(i) && term.input >= 0)
      loads.push_back(term.input < 3 ? Load{Load::point, term.input, i} : Load{Load::variable, term.input - 4, i});
    if (is_given(i) || term.is_number() || (varies(i) && !is_step(i))) continue;

    const Operation operation = term.operation ? *term.operation : Operation{};
    Step step = {operation.on_numbers, operation.on_lanes, {i, i, i, i}, {}};
    std::copy_n(term.arguments.begin(), std::min<std::size_t>(3, term.arguments.size()), &step.terms[1]);
    for (int k = 0; k < 4; ++k) step.slots[k] = slot_of[step.terms[k]];
    (varies(i) ? per_point : per_time).push_back(step);
    // A step's slot serves again after its last reader, which keeps long formulas in the cache.
    for (const int argument : term.arguments)
      if (is_step(argument) && --readers[argument] == 0) spare.push_back(slot_of[argument]);
  }
  slots.assign(slot_size * n_slots, Simd(0.));
  for (const int i : needed)
    if (tree[i].is_number() && slot_of[i] >= 0) broadcast(i);
}

inline void Evaluation::broadcast(int term) {
  std::fill_n(&slots[slot_of[term]], block, Simd(static_cast<Real>(numbers[term])));
}

inline void Evaluation::on_numbers(const Step &step) {
  const auto &[to, a, b, c] = step.terms;
  if (step.on_numbers)
    numbers[to] = step.on_numbers(numbers[a], numbers[b], numbers[c]);
  else
    numbers[to] = tree[to].input >= 0 ? time : tree[to].value_from([&](int i) { return numbers[i]; });
}

void Evaluation::lane_by_lane(const Step &step, int count) {
  const TreeNode &term = tree[step.terms[0]];
  for (int node = 0; node < count; ++node)
    for (int l = 0; l < lanes; ++l) {
      const auto at = [&](int slot) -> Real & { return lane(slots[slot + node], l); };
      at(step.slots[0]) = term.table ? (*term.table)({at(step.slots[1]), at(step.slots[2]), at(step.slots[3])})
                                     : term.value_from([&](int i) { return at(slot_of[i]); });
    }
}

inline void Evaluation::on_lanes(int count) {
  Simd *const at = slots.data();
  for (const Step &step : per_point)
    if (const auto &[to, a, b, c] = step.slots; step.on_lanes)
      step.on_lanes(at + a, at + b, at + c, at + to, count);
    else
      lane_by_lane(step, count);
}

void Evaluation::forget_misses_not_taken(bool knows_point) {
  GridTable::last_miss.table = nullptr;
  const auto may_be_taken = [&, choice = operation_named("if")](int i, int position) {
    const int condition = tree[i].arguments[0];
    if (tree[i].operation != choice || (varies(condition) && !knows_point)) return true;
    return position != (numbers[condition] == 0 ? 1 : 2);
  };
  for (const int i : tree.needed_by(roots, may_be_taken))
    if (tree[i].table && (knows_point || !varies(i))) on_numbers({{}, {}, {i}, {}});
}

void Evaluation::set_time(double now) {
  time = now;
  for (const Step &step : per_time) on_numbers(step);
  for (const int i : broadcasts) broadcast(i);
  set_uniform_values();
  if (GridTable::last_miss.table) forget_misses_not_taken(false);
  // A miss must show at each point, since the branch that is taken may differ.
  if (GridTable::last_miss.table) time = NAN;
}

void Evaluation::run(double now, const double *point, const double *variables, double *results) {
  GridTable::last_miss.table = nullptr;
  if (now != time) set_time(now);
  for (const Load &load : loads) numbers[load.term] = (load.source == Load::point ? point : variables)[load.column];
  for (const Step &step : per_point) on_numbers(step);
  for (const int root : roots) *results++ = numbers[root];
  if (GridTable::last_miss.table) forget_misses_not_taken(true);
}

void Evaluation::run(double now, const Simd *point, const Simd *variables, Simd *results) {
  GridTable::last_miss.table = nullptr;
  if (now != time) set_time(now);
  for (const Load &load : loads)
    slots[slot_of[load.term]] = (load.source == Load::point ? point : variables)[load.column];
  on_lanes(1);
  for (const int root : roots) *results++ = slots[slot_of[root]];
}

void Evaluation::run(double now, const ConstNodes &points, const ConstNodes &variables, const ConstNodes &given,
                     Nodes results, const std::vector<int> *columns) {
  GridTable::last_miss.table = nullptr;
  if (now != time) set_time(now);
  if (compiled && columns && compiled(input(), points, variables, given, results)) return;
  for (int first = 0; first < results.n_nodes(); first += block) {
    const int count = std::min(block, results.n_nodes() - first);
    for (const auto &[source, column, term] : loads) {
      const ConstNodes &from = source == Load::point ? points : source == Load::variable ? variables : given;
      copy(from.nodes(first, count).columns(column, 1), {&slots[slot_of[term]], count, 1});
    }
    on_lanes(count);
    for (int i = 0; i < (columns ? static_cast<int>(columns->size()) : results.width()); ++i) {
      const int v = columns ? (*columns)[i] : i;
      copy({&slots[slot_of[roots[v]]], count, 1}, results.nodes(first, count).columns(v, 1));
    }
  }
}

}  // namespace crkfr
