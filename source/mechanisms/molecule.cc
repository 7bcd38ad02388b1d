// A species' transport data. Their units are fixed, whatever the file's are.
#include "crkfr/support/text.h"
#include "species.h"

#include <fmt/format.h>

namespace crkfr::mechanisms {
namespace {

constexpr double angstrom = 1e-10, debye = 1e-21 / 299792458;

double positive_datum(const YamlValue &transport, const std::string &key) {
  const YamlValue given = transport.at(key);
  if (given.number() <= 0) throw given.error(in_quotes(key) + " must be positive.");
  return given.number();
}

double optional_datum(const YamlValue &transport, const std::string &key) {
  const auto given = transport.find(key);
  if (given && given->number() < 0) throw given->error(in_quotes(key) + " must not be negative.");
  return given ? given->number() : 0;
}

int rotations_of(const YamlValue &geometry, const YamlValue &composition) {
  double n_atoms = 0;
  for (const auto &atom : composition.entries()) n_atoms += atom.second.number();
  const std::string &shape = geometry.choice("geometry", {"atom", "linear", "nonlinear"});
  const int n_rotations = shape == "atom" ? 0 : shape == "linear" ? 2 : 3;
  if (n_rotations == 0 ? n_atoms > 1 : n_atoms < n_rotations)
    throw geometry.error(fmt::format("the geometry {} does not fit {:g} atoms.", in_quotes(shape), n_atoms));
  return n_rotations;
}

}  // namespace

Molecule read_molecule(const YamlValue &entry) {
  const std::string species = "the species " + in_quotes(entry.at("name").text());
  const YamlValue composition = entry.at("composition");
  if (const auto electrons = composition.find("E"); electrons && electrons->number() != 0)
    throw entry.error(species + " is charged, and the transport of ions and electrons is not supported.");
  const auto transport = entry.find("transport");
  if (!transport) throw entry.error(species + " has no 'transport' data.");
  transport->at("model").choice("transport model", {"gas"});
  // The last three matter only in dense gases and to ions.
  transport->allow_only("transport data", {"model", "geometry", "well-depth", "diameter", "dipole", "polarizability",
                                           "rotational-relaxation", "acentric-factor", "dispersion-coefficient",
                                           "quadrupole-polarizability"});
  return {rotations_of(transport->at("geometry"), composition),
          positive_datum(*transport, "well-depth"),
          positive_datum(*transport, "diameter") * angstrom,
          optional_datum(*transport, "dipole") * debye,
          optional_datum(*transport, "polarizability") * angstrom * angstrom * angstrom,
          optional_datum(*transport, "rotational-relaxation")};
}

}  // namespace crkfr::mechanisms
