// Reads small mechanisms whose values were worked out by hand, and mechanisms with one mistake each.
#include "crkfr/mechanisms/mechanism_file.h"
#include "crkfr/support/failure.h"
#include "crkfr/support/text.h"

#include <gtest/gtest.h>

#include <cmath>

namespace crkfr::mechanism_tests {
namespace {

constexpr double gas_constant = molar_gas_constant;

Mechanism read_text(const std::string &text, MechanismRequest request = {}, const std::string &other = "") {
  if (request.path.empty()) request.path = "folder/m.yaml";
  request.read = [&](const Path &path) {
    if (path == "folder/other.yaml") return other;
    if (path != "folder/m.yaml") throw bad_input("It cannot be opened.");
    return text;
  };
  return read_mechanism(request);
}

MechanismRequest with_transport() {
  MechanismRequest request;
  request.with_transport = true;
  return request;
}

void expect_refused(const std::string &text, int line, const std::string &words, const MechanismRequest &request = {}) {
  try {
    read_text(text, request);
    ADD_FAILURE() << "Not refused: " << words;
  } catch (const Failure &failure) {
    const std::string message = failure.what();
    EXPECT_EQ(failure.code, ExitCode::bad_input);
    EXPECT_TRUE(line == 0 || starts_with(message, "m.yaml, line " + std::to_string(line) + ": ")) << message;
    EXPECT_NE(message.find(words), std::string::npos) << message << "\nlacks: " << words;
  }
}

enum { h, h2, o, o2, oh, ar };

/// The phase is on line 2, and the reactions begin on line 11.
std::string with_reactions(const std::vector<std::string> &reactions, const std::string &phase_keys = "") {
  std::string text =
      "units: {length: cm, quantity: mol, activation-energy: cal/mol}\n"
      "phases: [{name: gas, thermo: ideal-gas, kinetics: gas, " +
      phase_keys + "}]\nspecies:\n";
  for (const std::string species :
       {"H, composition: {H: 1}", "H2, composition: {H: 2}", "O, composition: {O: 1}", "O2, composition: {O: 2}",
        "OH, composition: {O: 1, H: 1}", "AR, composition: {Ar: 1}"})
    text += "- {name: " + species + ", thermo: {model: constant-cp}}\n";
  text += "reactions:\n";
  for (const std::string &reaction : reactions) text += "- {" + reaction + "}\n";
  return text;
}

Reaction reaction_of(const std::string &keys) { return read_text(with_reactions({keys})).reactions.at(0); }

/// The species is on line 3.
std::string with_species(const std::string &keys, const std::string &phase_keys = "") {
  return "phases: [{name: gas, thermo: ideal-gas, " + phase_keys + "}]\nspecies:\n- {" + keys + "}\n";
}

std::string with_thermo(const std::string &keys) {
  return with_species("name: NO, composition: {N: 1, O: 1}, thermo: {" + keys + "}");
}

std::string with_molecule(const std::string &keys) {
  return with_thermo("model: constant-cp}, transport: {model: gas, " + keys);
}

void expect_close(double value, double expected) { EXPECT_NEAR(value, expected, 1e-9 * std::abs(expected)); }

const std::string any_rate = ", rate-constant: [1, 0, 0]";
const std::string any_limits = ", type: falloff, high-P-rate-constant: [1, 0, 0], low-P-rate-constant: [1, 0, 0]";
const std::string any_thermo = ", thermo: {model: constant-cp}";

TEST(MechanismFile, BringsThermoToNineNumbers) {
  const Species seven =
      read_text(with_thermo("model: NASA7, temperature-ranges: [200, 900], data: [[1, 2, 3, 4, 5, 6, 7]]")).species[0];
  expect_close(seven.molar_mass, 30.006);
  EXPECT_EQ(seven.temperatures, (std::vector<double>{200, 900}));
  EXPECT_EQ(seven.polynomials[0], (NasaPolynomial{0, 0, 1, 2, 3, 4, 5, 6, 7}));

  const Species nine = read_text(with_thermo("model: NASA9, reference-pressure: 1 bar, temperature-ranges: [200, 900], "
                                             "data: [[1, 2, 3, 4, 5, 6, 7, 8, 9]]"))
                           .species[0];
  EXPECT_EQ(nine.polynomials[0][0], 1);
  expect_close(nine.polynomials[0][8], 9 - std::log(1.01325));

  const Species constant =
      read_text(with_thermo("model: constant-cp, units: {energy: kJ}, T0: 300, h0: 9 kJ/mol, s0: 200, cp0: 20"))
          .species[0];
  EXPECT_EQ(constant.temperatures, (std::vector<double>{0, HUGE_VAL}));
  expect_close(constant.polynomials[0][2], 2e4 / gas_constant);
  expect_close(constant.polynomials[0][7], 3e6 / gas_constant);
  expect_close(constant.polynomials[0][8], (2e5 - 2e4 * std::log(300.)) / gas_constant);
}

TEST(MechanismFile, ConvertsTransportData) {
  const std::string text =
      with_molecule("geometry: linear, well-depth: 90, diameter: 3, dipole: 2, polarizability: 1.5");
  EXPECT_FALSE(read_text(text).species[0].molecule);
  const Molecule molecule = read_text(text, with_transport()).species[0].molecule.value();
  EXPECT_EQ(molecule.n_rotations, 2);
  EXPECT_EQ(molecule.well_depth, 90);
  expect_close(molecule.diameter, 3e-10);
  expect_close(molecule.dipole, 6.671281904e-30);
  expect_close(molecule.polarizability, 1.5e-30);
}

TEST(MechanismFile, KeepsNamesThatYamlHasOtherUsesFor) {
  for (const std::string name : {"NO", "N", "Y", "ON", "null", "NULL", "'null'", "true"}) {
    const std::string keys = replaced("name: X, composition: {N: 1}" + any_thermo, "X", name);
    EXPECT_EQ(read_text(with_species(keys, "species: [" + name + "]")).species[0].name, bare_value(name));
  }
}

TEST(MechanismFile, TakesWhatThePhaseNames) {
  const std::string text = R"(
elements: [{symbol: Q, atomic-weight: 5}]
phases:
- {name: liquid, thermo: pure-fluid}
- {name: gas, thermo: ideal-gas, elements: [C, Q, E], skip-undeclared-elements: true,
   species: [{other.yaml/ions: all}, {species: [Q]}]}
species:
- {name: unused, thermo: nonsense}
- {name: Q, composition: {Q: 1}, thermo: {model: constant-cp}}
)",
                    other = R"(
ions:
- {name: Q2+, composition: {Q: 2, E: -1}, thermo: {model: constant-cp}}
- {name: H+, composition: {H: 1, E: -1}}
)";
  MechanismRequest request;
  request.phase = "gas";
  const Mechanism mechanism = read_text(text, request, other);
  ASSERT_EQ(mechanism.species.size(), 2);
  ASSERT_EQ(mechanism.elements.size(), 2);
  EXPECT_EQ(mechanism.elements[0].first, "Q");
  EXPECT_EQ(mechanism.species[0].atoms, (std::vector<double>{2, -1}));
  expect_close(mechanism.species[0].molar_mass, 9.99945142009);

  expect_refused(text, 4, "Choose the phase 'gas'");
  expect_refused(replaced(text, "other.yaml", "absent.yaml"), 6, "Put it beside the mechanism", request);
  request.phase = "gass";
  expect_refused(text, 4, "Did you mean 'gas'?", request);
}

TEST(MechanismFile, SkipsReactionsOnlyIfAsked) {
  const std::vector<std::string> reactions = {"equation: 2 N <=> N2, type: Chebyshev",
                                              "equation: 2 H + M <=> H2 + M, efficiencies: {N2: 2}" + any_rate};
  const std::string skipping = "reactions: declared-species, skip-undeclared-third-bodies: true";
  EXPECT_EQ(read_text(with_reactions(reactions, skipping)).reactions.size(), 1);
  EXPECT_TRUE(read_text(with_reactions(reactions, "reactions: none")).reactions.empty());
  EXPECT_THROW(read_text(replaced(with_reactions(reactions), "kinetics: gas,", "")), Failure);
  MechanismRequest request;
  request.with_reactions = false;
  EXPECT_TRUE(read_text(with_reactions(reactions), request).reactions.empty());
  expect_refused(with_reactions(reactions), 11, "no species 'N'");
  expect_refused(with_reactions(reactions, "reactions: declared-species"), 12, "skip-undeclared-third-bodies");
}

TEST(MechanismFile, ConvertsRateConstants) {
  const auto rate = [](const std::string &keys) { return reaction_of("equation: H + O2 = O + OH, " + keys).rate; };
  const Arrhenius usual = rate("rate-constant: {A: 1e13, b: 0.5, Ea: 1000}");
  expect_close(usual.factor, 1e10);
  EXPECT_EQ(usual.exponent, 0.5);
  expect_close(usual.activation, 503.2195335);
  expect_close(rate("rate-constant: [1e-11 cm^3/molec/s, 0, 0]").factor, 6.02214076e9);
  expect_close(rate("rate-constant: [1, 0, 5 kcal/mol]").activation, 2516.097667);
  expect_close(rate("rate-constant: [1, 0, 1 eV]").activation, 11604.51812);
  const Arrhenius nested = rate("units: {length: m, time: ms, activation-energy: K}, rate-constant: [2, 0, 700]");
  expect_close(nested.factor, 2e6);
  expect_close(nested.activation, 700);
  const std::string for_the_list = with_reactions({"units: {length: m}", "equation: H + O2 = O + OH" + any_rate});
  expect_close(read_text(for_the_list).reactions.at(0).rate.factor, 1e3);
}

TEST(MechanismFile, ReadsThirdBodies) {
  const Reaction any =
      reaction_of("equation: H + H + M <=> H2 + M, default-efficiency: 0.5, efficiencies: {AR: 3}" + any_rate);
  EXPECT_EQ(any.kind, Reaction::three_body);
  EXPECT_EQ(any.reactants, (BySpecies{{h, 2}}));
  EXPECT_EQ(any.usual_efficiency, 0.5);
  EXPECT_EQ(any.efficiencies, (BySpecies{{ar, 3}}));
  expect_close(any.rate.factor, 1e-6);

  const Reaction named = reaction_of("equation: 2 H + AR <=> H2 + AR, efficiencies: {AR: 2}" + any_rate);
  EXPECT_EQ(named.kind, Reaction::elementary);
  EXPECT_EQ(named.orders, (BySpecies{{h, 2}, {ar, 1}}));
  EXPECT_EQ(named.products, (BySpecies{{h2, 1}, {ar, 1}}));
  expect_close(named.rate.factor, 2e-6);
}

TEST(MechanismFile, ReadsPressureDependence) {
  const Reaction troe = reaction_of("equation: O + H (+ M) <=> OH (+M), Troe: {A: 0.5, T3: 10, T1: 20}" + any_limits);
  EXPECT_EQ(troe.kind, Reaction::falloff);
  expect_close(troe.rate.factor, 1e-3);
  expect_close(troe.low_pressure_rate.factor, 1e-6);
  EXPECT_EQ(troe.troe.value().t3, 10);
  EXPECT_EQ(troe.troe.value().t2, 0);

  const Reaction named = reaction_of("equation: O + H (+AR) <=> OH (+AR)" + any_limits);
  EXPECT_FALSE(named.troe);
  EXPECT_EQ(named.usual_efficiency, 0);
  EXPECT_EQ(named.efficiencies, (BySpecies{{ar, 1}}));

  const Reaction table = reaction_of(
      "equation: O + H <=> OH, type: pressure-dependent-Arrhenius, rate-constants: ["
      "{P: 1 atm, A: 5, b: 0, Ea: 0}, {P: 100, A: 1, b: 0, Ea: 0}, {P: 1 atm, A: -2, b: 0, Ea: 0}]");
  EXPECT_EQ(table.kind, Reaction::by_pressure);
  EXPECT_EQ(table.by_pressures.at(100).size(), 1);
  expect_close(table.by_pressures.at(101325).at(1).factor, -2e-3);
}

TEST(MechanismFile, TakesUnitsFromTheOrders) {
  const Reaction reaction = reaction_of(
      "equation: 0.5 H2 + 0.5 O2 => OH, orders: {H2: 2, AR: -0.5}, "
      "negative-orders: true, nonreactant-orders: true" +
      any_rate);
  EXPECT_FALSE(reaction.is_reversible);
  EXPECT_EQ(reaction.orders, (BySpecies{{h2, 2}, {o2, 0.5}, {ar, -0.5}}));
  expect_close(reaction.rate.factor, 1e-3);
}

TEST(MechanismFile, FindsDuplicates) {
  const auto pair = [](const std::string &one, const std::string &other, const std::string &phase_keys = "") {
    return with_reactions({"equation: " + one + any_rate, "equation: " + other + any_rate}, phase_keys);
  };
  const std::string any = "2 H + M = H2 + M", named = "2 H + AR = H2 + AR";
  for (const std::string &text :
       {pair("2 H = H2", "H2 => H + H"), pair("2 H = H2", "H = 0.5 H2"), pair(any, any),
        pair("2 H = H2, duplicate: true", "2 H = H2"), pair(any, named, "explicit-third-body-duplicates: error")})
    expect_refused(text, 12, "repeats that of m.yaml, line 11");
  for (const std::string &text :
       {pair("2 H => H2", "H2 => 2 H"), pair("2 H = H2", any), pair(any, named),
        pair(any + ", duplicate: true", any + ", duplicate: true"), pair(named, "2 H + O2 = H2 + O2")})
    EXPECT_EQ(read_text(text).reactions.size(), 2);
  const std::string modified = pair(any, named, "explicit-third-body-duplicates: modify-efficiency");
  EXPECT_EQ(read_text(modified).reactions[0].efficiencies, (BySpecies{{ar, 0}}));
}

TEST(MechanismFile, RefusesWrongReactions) {
  const std::string plain = "equation: 2 H = H2", one_way = "equation: 2 H => H2" + any_rate;
  const std::string table = plain + ", type: pressure-dependent-Arrhenius, rate-constants: ";
  const std::vector<std::pair<std::string, std::string>> cases = {
      {plain + ", type: Chebyshev", "the reaction type 'Chebyshev' is not supported"},
      {"equation: 2 H (+M) = H2 (+M), SRI: {A: 1}" + any_limits, "'SRI' is not supported"},
      {"equation: 2 H (+M) = H2 (+M)" + any_rate, "'type: falloff'"},
      {"equation: 2 H (+M) = H2" + any_limits, "same third body"},
      {"equation: 2 H (+AR) = H2 (+AR), efficiencies: {H: 2}" + any_limits, "names its third body"},
      {"equation: 2 H + M = H2" + any_rate, "M must stand once on each side"},
      {"equation: 2 H + M = H2 + M, efficiencies: {H: -1}" + any_rate, "must not be negative"},
      {"equation: H = H2" + any_rate, "not balanced"},
      {"equation: H+H = H2" + any_rate, "with spaces"},
      {"equation: H + = H2" + any_rate, "must have terms"},
      {"equation: H2" + any_rate, "must have one of"},
      {plain, "'rate-constant' is missing"},
      {plain + ", type: three-body" + any_rate, "needs M"},
      {plain + ", duplicat: true" + any_rate, "Did you mean 'duplicate'?"},
      {plain + ", duplicate: maybe" + any_rate, "'true' or 'false'"},
      {plain + any_rate + any_rate, "is repeated"},
      {plain + ", rate-constant: [1, 0]", "a list of 3"},
      {plain + ", rate-constant: [.nan, 0, 0]", "a finite number"},
      {plain + ", rate-constant: [1e300 cm^3/molec/s, 0, 0]", "out of range"},
      {plain + ", rate-constant: [-1, 0, 0]", "negative-A"},
      {plain + ", rate-constant: [1 1/s, 0, 0]", "m^3/s/kmol"},
      {plain + ", rate-constant: [1, 0, 5 kcal]", "activation energy"},
      {plain + ", rate-constant: [1, 0, 5 BTU/mol]", "is not known"},
      {plain + ", rate-constant: {A: 1, b: 0, Ea0: 0, w: 1}", "'Ea0' is not supported"},
      {plain + ", rate-constant: {A: 1, b: 0, Ea: 0, units: {length: m}}", "inside a rate constant"},
      {plain + ", orders: {H: 1}" + any_rate, "'=>'"},
      {one_way + ", orders: {H: -1}", "negative-orders"},
      {one_way + ", orders: {O: 1}", "nonreactant-orders"},
      {table + "[{P: 1, A: -1, b: 0, Ea: 0}]", "positive sum"},
      {table + "[{P: 0, A: 1, b: 0, Ea: 0}]", "pressure must be positive"}};
  for (const auto &[keys, words] : cases) expect_refused(with_reactions({keys}), 11, words);
}

TEST(MechanismFile, RefusesWrongSpecies) {
  const std::string atom = "name: H, composition: {H: 1}" + any_thermo;
  expect_refused(with_thermo("model: Shomate"), 3, "'Shomate' is not supported");
  expect_refused(with_thermo("model: constant-cp, cpo: 1"), 3, "Did you mean 'cp0'?");
  expect_refused(with_thermo("model: constant-cp, T-min: 500, T-max: 400"), 3, "must rise");
  expect_refused(with_thermo("model: NASA9, temperature-ranges: [1, 2], data: [[1, 2]]"), 3, "a list of 9");
  expect_refused(with_species("name: X, composition: {AR: 1}"), 3, "Did you mean 'Ar'?");
  expect_refused(with_species("name: X, composition: {}"), 3, "molar mass");
  expect_refused(with_species(atom, "elements: [O]"), 3, "not among the phase's");
  expect_refused(with_species(atom, "species: [H, H]"), 1, "listed twice");
  expect_refused(with_species(atom, "species: [He]"), 1, "not defined");
  expect_refused(with_species(atom, "kinetcs: gas"), 1, "Did you mean 'kinetics'?");
  expect_refused(with_species(atom, "kinetics: surface"), 1, "'surface' is not supported");
  expect_refused(with_species(atom, "reactions: all"), 1, "no 'kinetics'");
  expect_refused(with_species(atom) + "- {" + atom + "}", 4, "defined twice");
  expect_refused(with_species(atom) + "unit: {length: cm}", 4, "Did you mean 'units'?");
  expect_refused(with_species(atom), 3, "no 'transport' data", with_transport());
  expect_refused(with_species("name: e, composition: {E: 1}" + any_thermo), 3, "charged", with_transport());
  expect_refused(with_molecule("geometry: atom"), 3, "does not fit 2 atoms", with_transport());
  expect_refused(with_molecule("diamter: 3"), 3, "Did you mean 'diameter'?", with_transport());
}

TEST(MechanismFile, RefusesTooMuch) {
  std::string species = with_species("name: H");
  for (int i = 0; i < max_mechanism_species; ++i) species += "- {name: H" + std::to_string(i) + "}\n";
  expect_refused(species, 1, "more than 200 species");

  std::string reactions = with_reactions({}) + "- &same {equation: 2 H = H2, duplicate: true" + any_rate + "}\n";
  for (int i = 1; i < max_mechanism_reactions; ++i) reactions += "- *same\n";
  EXPECT_EQ(read_text(reactions).reactions.size(), max_mechanism_reactions);
  expect_refused(reactions + "- *same\n", 2, "reduced mechanism");
}

TEST(MechanismFile, RefusesOtherFiles) {
  expect_refused("", 0, "is empty");
  expect_refused("\x01\x02", 0, "not a text file");
  expect_refused("ELEMENTS H O END", 1, "ck2yaml");
  expect_refused("a: 1\nphases: &a [*a]", 2, "refers to itself");
  expect_refused("a: 1\nphases: [}", 2, "not valid YAML");
  expect_refused("a: 1\nphases:\n\nb: 2", 2, "expected a list, but found nothing");
  expect_refused(std::string(5000, '['), 1, "not valid YAML");
  for (const auto &[name, converter] : {std::pair("chem.INP", "ck2yaml"), {"gri.cti", "cti2yaml"}}) {
    MechanismRequest request;
    request.path = name;
    expect_refused("", 0, converter, request);
  }
}

}  // namespace
}  // namespace crkfr::mechanism_tests
