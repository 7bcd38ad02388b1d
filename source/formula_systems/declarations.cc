#include "crkfr/formula_systems/declarations.h"

#include "crkfr/equations/variables.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace crkfr {
namespace {

/// Beyond this, compiling would take many minutes.
constexpr int max_variables = 64;

Failure too_many(const std::string &where) {
  return bad_input(fmt::format("{}: there are more than the limit of {} variables.", where, max_variables));
}

Field declared(const std::string &item, const std::string &where, int dim) {
  const std::vector<std::string> words = words_of(item);
  const std::string shape = words.size() == 2 ? folded(words[0]) : "";
  if (words.empty() || !is_name(words.back()) || (words.size() > 1 && shape != "vector" && shape != "tensor"))
    throw bad_input(where + ": " + in_quotes(item) +
                    " is not a name, 'vector name' or 'tensor name'. Commas separate these.");
  if (shape == "tensor" && dim > 2)
    throw bad_input(where + ": tensors are for 2D alone. Declare its components as scalars.");
  const std::string &name = words.back();
  if (shape == "vector") return {Field::vector, name, name, dim};
  return shape == "tensor" ? Field{Field::stress, name, name, 3} : Field{Field::scalar, name, name};
}

std::vector<Field> list_of(const Formula &list, int dim) {
  std::vector<Field> fields;
  for (const std::string &item : split(replaced(bare_value(list.text), ";", ","), ','))
    fields.push_back(declared(item, list.where, dim));
  return fields;
}

/// Those of one name first, and then the others in their order.
void pair_up(std::vector<Field> &fields, std::vector<Field> primitives, const std::string &where) {
  if (primitives.size() != fields.size())
    throw bad_input(
        fmt::format("{}: it has {} entries, but Conserved has {}.", where, primitives.size(), fields.size()));
  for (Field &field : fields) field.primitive.clear();
  for (const bool by_name : {true, false})
    for (Field &field : fields) {
      const auto partner = std::find_if(primitives.begin(), primitives.end(), [&](const Field &other) {
        return by_name ? other.primitive == field.conserved : other.kind == field.kind;
      });
      if (!field.primitive.empty() || (by_name && partner == primitives.end())) continue;
      if (partner == primitives.end() || partner->kind != field.kind)
        throw bad_input(where + ": it needs an entry of the same shape as " + in_quotes(field.conserved) + ".");
      field.primitive = partner->primitive;
      primitives.erase(partner);
    }
}

}  // namespace

void check_variable_names(const std::vector<Field> &fields, const std::string &where) {
  std::vector<std::string> names = Variables(fields, {}, 0).primitive_names;
  if (names.size() > max_variables) throw too_many(where);
  for (const Field &field : fields)
    if (field.n_components > 1) names.push_back(field.primitive);
  for (auto name = names.begin(); name != names.end(); ++name) {
    const auto is_alike = [&](const std::string &other) { return folded(other) == folded(*name); };
    const std::vector<std::string> keys = {"Exact", "From", "Type", "Strength", "Stiff"};
    if (Scope::is_reserved(*name) || *name == "sound_speed" || std::any_of(keys.begin(), keys.end(), is_alike))
      throw bad_input(where + ": " + in_quotes(*name) + " has a meaning already. Choose another name.");
    if (const auto twin = std::find_if(names.begin(), name, is_alike); twin != name)
      throw bad_input(where + ": " + in_quotes(*name) + " is declared twice" +
                      (*twin == *name ? "." : ", as keys do not tell it from " + in_quotes(*twin) + "."));
  }
}

std::vector<Field> declared_fields(const Formula &conserved, const Formula &primitive,
                                   const std::vector<Statement> &given, int dim) {
  std::vector<Field> fields = list_of(conserved, dim);
  check_variable_names(fields, conserved.where);
  if (!primitive.text.empty()) {
    const std::vector<Field> primitives = list_of(primitive, dim);
    check_variable_names(primitives, primitive.where);
    pair_up(fields, primitives, primitive.where);
  }
  for (const auto &[name, formula] : given) {
    if (name.empty())
      throw bad_input(formula.where + ": " + in_quotes(formula.text) + " is not of the form 'name = formula'.");
    const Variables so_far(fields, {}, 0);
    const auto is_among = [&name = name](const std::vector<std::string> &names) {
      return std::count(names.begin(), names.end(), name) > 0;
    };
    const auto is_namesake = [&name = name](const Field &field) {
      return field.primitive == name || field.conserved == name;
    };
    if (Scope::is_reserved(name) || is_among(so_far.primitive_names) || is_among(so_far.conserved_names) ||
        std::any_of(fields.begin(), fields.end(), is_namesake))
      throw bad_input(formula.where + ": this name has a meaning already. Choose another.");
    if (so_far.size() == max_variables) throw too_many(formula.where);
    fields.push_back({Field::given, name, ""});
  }
  return fields;
}

}  // namespace crkfr
