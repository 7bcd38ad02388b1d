// The sections `Boundary <name>`.
#include "crkfr/boundaries/axis.h"
#include "crkfr/boundaries/periodic.h"
#include "crkfr/input/scheme_keys.h"
#include "crkfr/input/sections.h"
#include "crkfr/mesh/box.h"
#include "crkfr/support/text.h"

#include <algorithm>

namespace crkfr {
namespace {

bool has_name(const std::vector<std::string> &names, const std::string &name) {
  return std::any_of(names.begin(), names.end(),
                     [&](const std::string &known) { return folded(known) == folded(name); });
}

void check_boundary_names(const ParameterFile &file, const BoundaryNames &names, const CoarseMesh &mesh) {
  for (const Setting &section : file.sections) {
    const auto name = boundary_name(section.section);
    if (!name || !has_name(names.with_condition, *name) || has_name(mesh.boundary_names, *name)) continue;
    const std::string start = section.origin + ": " + section.section + ": ";
    if (mesh.is_box && has_name({box_sides.begin(), box_sides.begin() + 2 * mesh.dim}, *name))
      throw bad_input(start + "this side is periodic, so its condition would be ignored.");

    throw bad_input(start + "the mesh has no boundary " + in_quotes(*name) + ". It has " + listed(mesh.boundary_names) +
                    "." + suggestion(*name, mesh.boundary_names));
  }
}

std::vector<std::string> kind_names() {
  std::vector<std::string> names;
  for (const BoundaryKind &kind : boundary_kinds()) names.push_back(kind.name);
  names.emplace_back(periodic_kind);
  return names;
}

Key type_key() { return {"Type", Key::required, "The condition, which each boundary that is not periodic needs."}; }

bool is_periodic(ParameterFile &file, const std::string &name) {
  const Setting *type = file.find("Boundary " + name, "Type");
  return type && folded(type->value) == periodic_kind;
}

/// Both sides may name each other.
void add_pair(Parameters &parameters, const std::string &name, std::vector<PeriodicPair> &pairs) {
  Section section(parameters, "Boundary " + name);
  section.choice(type_key(), kind_names());
  const std::string partner = section.read(partner_key()).value;
  if (folded(partner) == folded(name)) throw section.error("a side cannot be its own partner.");
  if (parameters.file.find("Boundary " + partner, "Type") && !is_periodic(parameters.file, partner))
    throw section.error(in_quotes(partner) + " has a condition of its own, which would be ignored.");
  for (const PeriodicPair &pair : pairs) {
    const bool has_side = has_name({pair.name, pair.partner}, name),
               has_partner = has_name({pair.name, pair.partner}, partner);
    if (has_side && has_partner) return;
    if (has_side || has_partner) throw section.error(listed({pair.name, pair.partner}) + " are partners already.");
  }
  pairs.push_back({name, partner, section.latest().where});
}

/// Notes the keys that a kind reads, and answers with nothing in particular.
class KeyRecorder final : public Keys {
 public:
  explicit KeyRecorder(const Physics &system) : physics(system) {}

  double number(const Key &key) override { return numbers(key, 1)[0]; }
  std::vector<double> matrix(const Key &key, int size) override { return numbers(key, size * size); }
  std::vector<double> numbers(const Key &key, int count) override {
    keys.push_back(key);
    return std::vector<double>(count, 1.);
  }
  int choice(const Key &key, const std::vector<std::string> &choices) override {
    keys.push_back(with_choices(key, choices));
    return 0;
  }
  bool flag(const Key &key) override { return !has_default(key); }
  bool has_default(const Key &key) override {
    keys.push_back(key);
    return true;
  }
  std::shared_ptr<PointFunction> formulas(const std::vector<Key> &given) override {
    keys.insert(keys.end(), given.begin(), given.end());
    return nullptr;
  }
  std::shared_ptr<PointFunction> formulas_and_vector(const std::vector<Key> &given, const Key &vector_key) override {
    formulas(given);
    return formulas({vector_key});
  }
  bool add_composition(std::shared_ptr<PointFunction> &) override {
    return formulas(Composition::keys(physics.variables)) != nullptr;
  }
  std::shared_ptr<PointFunction> state(const std::string &description) override {
    return formulas(StateFormulas::all_keys(physics, description));
  }
  void unused_state(const std::string &description, const std::string &) override { state(description); }
  std::shared_ptr<PointFunction> rates(const std::string &description) override {
    for (const std::string &name : physics.variables.conserved_names) keys.push_back({name, "0", description});
    return nullptr;
  }
  void turn_on(const char *feature) override {
    Features features;
    features.physics = std::make_shared<Physics>(physics);
    features.turn_on(feature, "");
  }
  Failure error(const std::string &cause) const override { return bad_input(cause); }

  std::vector<Key> keys;

 private:
  const Physics &physics;
};

std::vector<Key> keys_of(const BoundaryKind &kind, const Physics &physics) {
  KeyRecorder recorder(physics);
  try {
    kind.create(recorder, physics);
  } catch (const Failure &) {
    // It has read its keys by now.
  }
  return recorder.keys;
}

}  // namespace

BoundaryNames read_boundary_names(Parameters &parameters) {
  BoundaryNames names;
  std::vector<std::string> done;
  for (const Setting &section : parameters.file.sections) {
    const auto name = boundary_name(section.section);
    if (!name || has_name(done, *name)) continue;
    done.push_back(*name);
    if (is_periodic(parameters.file, *name))
      add_pair(parameters, *name, names.periodic);
    else
      names.with_condition.push_back(*name);
  }
  return names;
}

void read_boundaries(Parameters &parameters, const BoundaryNames &names, const CoarseMesh &mesh,
                     const StateFormulas &initial_formulas, Problem &problem) {
  check_boundary_names(parameters.file, names, mesh);
  for (const std::string &name : mesh.boundary_names) {
    if (!parameters.file.find("Boundary " + name, "Type")) {
      const Failure missing =
          bad_input(parameters.file.path.string() + ": the boundary " + in_quotes(name) + " has no condition. Add " +
                    in_quotes("subsection Boundary " + name) + " with a Type: " + listed(kind_names(), "or") + ".");
      if (!mesh.is_axisymmetric) throw Failure(missing);
      const std::string refusal = std::string(missing.what()) + " If it is the axis, move it to y = 0.";
      problem.boundaries.push_back(std::make_shared<AxisBoundary>(refusal, 1e-30 * mesh.scale * mesh.scale));
      continue;
    }
    SchemeKeys keys(parameters, "Boundary " + name, "the boundary " + in_quotes(name), problem, initial_formulas);
    const int kind = keys.choice(type_key(), kind_names());
    problem.boundaries.push_back(boundary_kinds()[kind].create(keys, *problem.physics));
  }
}

std::vector<Key> boundary_keys(const Physics &physics) {
  std::vector<Key> keys;
  std::vector<std::vector<std::string>> kinds;
  for (const BoundaryKind &kind : boundary_kinds())
    for (const Key &key : keys_of(kind, physics)) {
      const auto same = [&](const Key &known) {
        return known.name == key.name && known.description == key.description;
      };
      const std::size_t index = std::find_if(keys.begin(), keys.end(), same) - keys.begin();
      if (index == keys.size()) keys.push_back(key);
      kinds.resize(keys.size());
      kinds[index].push_back(kind.name);
    }
  keys.push_back(partner_key());
  kinds.push_back({periodic_kind});
  for (std::size_t i = 0; i < keys.size(); ++i)
    keys[i].description = "With " + listed(kinds[i], "or") + ": " + keys[i].description;
  return keys;
}

}  // namespace crkfr
