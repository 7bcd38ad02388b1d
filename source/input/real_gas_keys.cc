#include "crkfr/formula_systems/gas_formulas.h"
#include "crkfr/gases/thermodynamics.h"
#include "crkfr/input/gas_law.h"
#include "crkfr/input/gas_sections.h"
#include "crkfr/input/tables/table_sections.h"
#include "crkfr/support/text.h"

namespace crkfr {
namespace {

/// T(ρ, p), as a function in formulas. It has no value until the gas is compiled.
class TemperatureFunction final : public GridTable {
 public:
  explicit TemperatureFunction(const Physics &system) : physics(system) {
    name = GasLaw::temperature_function;
    axes.resize(2);
  }

  double operator()(const Coordinates &point) const override {
    return lane(on_lanes(std::array{Simd(point[0]), Simd(point[1])}.data()), 0);
  }

  Simd on_lanes(const Simd *point) const override {
    if (!physics.thermal) return Simd(NAN);
    state.resize(physics.variables.size(), Simd(0.));
    state[0] = point[0];
    state[physics.energy_index().value_or(0)] = point[1];
    return physics.thermal(state.data()).temperature;
  }

 private:
  const Physics &physics;
  mutable SimdArray state;
};

Formula read_state_function(Parameters &parameters, Section &equations, const char *name, const std::string &what) {
  Formula formula =
      equations.formula({name, Key::required, what + ", as a formula in rho and T, which may call tables."});
  if (formula.text.empty()) throw equations.error("it is required.");
  if (const Path extension = Path(folded(formula.text)).extension(); extension == ".csv" || extension == ".npy")
    throw equations.error(
        "a file needs a section of its own, such as 'Table p_of' with its File and Columns. Then write p_of(rho, T) "
        "here.");
  equations.latest().numbers = {checksum_of_text(replaced(parameters.definitions.text_behind(formula), " ", ""))};
  fix_tables_behind(formula, parameters);
  return formula;
}

}  // namespace

void read_equation_of_state(Parameters &parameters, Section &equations, Problem &problem) {
  const Formula pressure = read_state_function(parameters, equations, "Pressure", "The pressure"),
                energy = read_state_function(parameters, equations, "Internal energy", "The internal energy per mass");
  GasCode code = gas_code(pressure, energy, parameters.definitions);
  problem.code->text += code.text;
  problem.code->constants.data = std::make_shared<GasNumbers>(std::move(code.numbers));
  for (std::string &name : code.table_names) name = in_quotes(name);
  problem.physics->gas = real_gas(*problem.physics, "the table " + listed(code.table_names, "or"));
  parameters.definitions.tables[GasLaw::temperature_function] = std::make_shared<TemperatureFunction>(*problem.physics);
}

}  // namespace crkfr
