// mutate DATA_FOLDER COUNT SEED: feeds seeded mutations of parameter, mesh, table, mechanism and checkpoint files to
// the readers. Each must be read or refused as bad input. The file that was tried last stays behind.
#include <unistd.h>
#include <zlib.h>

#include <iostream>
#include <random>

#include "crkfr/formula_systems/header.h"
#include "crkfr/input/catalogue.h"
#include "crkfr/input/system_section.h"
#include "crkfr/simulation/simulation.h"
#include "crkfr/support/text.h"

namespace crkfr {

namespace {

constexpr unsigned seconds_until_hang = 60;

class Mutator {
 public:
  explicit Mutator(unsigned seed) : generator(seed) {}

  std::size_t below(std::size_t bound) { return generator() % std::max<std::size_t>(bound, 1); }

  /// With `keep_length`, only the first `reach` bytes change, and only in place.
  std::string mutate(std::string bytes, bool keep_length = false, std::size_t reach = std::string::npos) {
    const std::vector<std::string> tokens = {
        "0",  "-1", "1e308", "1e-320", "nan", "4294967297", "99999999999999999999", "(", ")",
        ",",  ";",  "\\\n",  "{",      "#",   "\nend\n",    "\ninclude case.prm\n", "=", "x",
        "\n", " ",  "\xff",  "$End",   "7",   "1/0",        std::string(1, '\0')};
    for (std::size_t edits = 1 + below(3); edits > 0 && !bytes.empty(); --edits) {
      std::size_t at = below(std::min(bytes.size(), reach));
      const std::size_t length = 1 + below(1U << below(7)), digit = bytes.find_first_of("0123456789", at);
      switch (below(keep_length ? 2 : 7)) {
        case 0: bytes[at] = static_cast<char>(bytes[at] ^ 1 << below(8)); break;
        case 1: bytes[digit == std::string::npos ? at : digit] = static_cast<char>('0' + below(10)); break;
        case 2: bytes.erase(at, length); break;
        case 3: bytes.insert(at, bytes.substr(below(bytes.size()), length)); break;
        case 4: bytes.insert(at, tokens[below(tokens.size())]); break;
        case 5: bytes.replace(digit == std::string::npos ? at : digit, 1, tokens[below(7)]); break;
        default: bytes.resize(below(4) == 0 ? at : bytes.size());
      }
    }
    return bytes;
  }

 private:
  std::mt19937 generator;
};

/// Makes a checkpoint's checksums fit its content, so that the checks behind them are reached.
void reseal(std::string &bytes, std::size_t header_length, std::size_t record_size) {
  const auto add = [](uLong sum, const void *data, std::size_t size) {
    return crc32_z(sum, static_cast<const Bytef *>(data), size);
  };
  const auto header_sum = static_cast<std::uint32_t>(add(add(0, &bytes[8], 4), &bytes[24], header_length));
  std::memcpy(&bytes[12], &header_sum, 4);
  std::uint64_t index = 0;
  for (std::size_t at = 24 + header_length; at < bytes.size(); at += record_size, ++index) {
    const uLong start = add(add(add(0, &header_sum, 4), &index, 8), &bytes[at], 20);
    const auto sum = static_cast<std::uint32_t>(add(start, &bytes[at + 24], record_size - 24));
    std::memcpy(&bytes[at + 20], &sum, 4);
  }
}

class Trials {
 public:
  Trials(Path data_folder, Path scratch_folder, unsigned seed)
      : data(std::move(data_folder)), folder(std::move(scratch_folder)), mutator(seed) {}

  void parameter_file() {
    replace_file(folder / "case.prm", mutator.mutate(load("checkpoint_v1/case.prm")));
    set_up(folder / "case.prm");
  }

  /// As far as the header, since compiling each would take too long.
  void formula_system() {
    replace_file(folder / "case.prm", mutator.mutate(load("../../parameters/formulas/baer_nunziato.prm")));
    Parameters parameters(ParameterFile::read(folder / "case.prm"));
    read_checked_case(parameters, {formula_entry(2), formula_entry(3)}, 0);
    header_to_read(*parameters.formula_system);
  }

  /// The samples take turns, so that a short run reaches each reader.
  void mesh_file() {
    const std::array<const char *, 11> meshes = {"ring_41.msh", "ring_22.msh", "ring_binary.msh", "triangles.inp",
                                                 "square.ucd",  "square.su2",  "quadratic.inp",   "hohqmesh.inp",
                                                 "square.mesh", "blocks.cgns", "curved_adf.cgns"};
    const std::string sample = meshes[n_meshes++ % meshes.size()],
                      name = starts_with(sample, "ring") ? "ring" : "square";
    // A file of CGNS is mostly addresses, which any change of its length would spoil.
    const bool keep_length = sample.find(".cgns") != std::string::npos && mutator.below(8) > 0;
    std::string bytes = load(sample);
    for (int round = 0; round < (keep_length ? 8 : 1); ++round) bytes = mutator.mutate(bytes, keep_length);
    replace_file(folder / (name + ".msh"), bytes);
    replace_file(folder / "case.prm", load(name + ".prm"));
    set_up(folder / "case.prm");
  }

  void table() {
    const char *name = mutator.below(2) == 0 ? "profile.csv" : "field.npy";
    for (const char *file : {"profile.csv", "field.npy", "tables.prm"})
      replace_file(folder / file, file == std::string(name) ? mutator.mutate(load(file)) : load(file));
    set_up(folder / "tables.prm");
  }

  /// As far as the rates' tables, since another number of species would have to be compiled.
  void mechanism() {
    const std::string name = mutator.below(4) == 0 ? "inert.yaml" : "every_kind.yaml";
    for (const char *file : {"inert.yaml", "every_kind.yaml"}) {
      const std::string bytes = load(std::string("mechanisms/") + file);
      replace_file(folder / file, file == name ? mutator.mutate(bytes) : bytes);
    }
    replace_file(folder / "case.prm", load("mechanisms/case.prm"));
    Parameters parameters(ParameterFile::read(folder / "case.prm"));
    read_checked_case(parameters, own_systems(), 0);
  }

  void checkpoint() {
    const std::string version = "checkpoint_v" + std::to_string(1 + mutator.below(3));
    std::string bytes = load(version + "/checkpoint.crkfr");
    std::uint64_t header_length = 0;
    std::memcpy(&header_length, &bytes[16], 8);
    const std::size_t record_size =
        (bytes.size() - 24 - header_length) / std::stoul(bytes.substr(bytes.find("\"cells\":") + 8, 9));
    const bool sealed = mutator.below(2) == 0;
    bytes = mutator.mutate(bytes, sealed, mutator.below(2) == 0 ? header_length + 200 : bytes.size());
    if (sealed) reseal(bytes, header_length, record_size);
    replace_file(folder / file_names::checkpoint, bytes);

    Parameters parameters(ParameterFile::read(data / version / "case.prm"));
    Case run = read_checked_case(parameters, entries, 0);
    SweepCosts costs;
    const std::size_t use = mutator.below(3);
    if (use == 0) {
      run.output.directory = folder.path;
      Simulation(run, parameters, console, false).check(Start::resume);
      return;
    }
    // As a start on the same mesh, or on what is taken for another.
    run.start_from.path = folder / file_names::checkpoint;
    load_code(run.problem, !run.mesh.cartesian_widths, {});
    const EarlierRun earlier(
        run, use == 1 ? std::vector<FixedParameter>() : std::vector<FixedParameter>{{"Mesh/Mapping", "other", {}}});
    Solver(run, costs).start(&earlier);
  }

 private:
  std::string load(const std::string &name) const { return read_file(data / name, "sample", 1 << 20); }

  void set_up(const Path &path) {
    Parameters parameters(ParameterFile::read(path));
    Case run = read_checked_case(parameters, entries, 0);
    // A large mesh is valid input, but slow.
    run.adaptation.max_cells = 500;
    if (std::ldexp(run.mesh.n_trees(), 2 * run.mesh.base_level) > 500) return;
    load_code(run.problem, !run.mesh.cartesian_widths, {});
    Run state(run, parameters, console);
    state.solver.start();
    for (const auto &[name, observer] : run.observers) observer->check(state);
  }

  Path data;
  Folder folder;
  Mutator mutator;
  std::size_t n_meshes = 0;
  Console console;
  SystemEntries entries = {own_systems()[0]};
};

/// Returns whether the readers both accepted and refused some, or the mutations prove nothing.
bool try_mutations(Trials &trials, void (Trials::*trial)(), const char *kind, int count) {
  int refused = 0;
  for (int i = 0; i < count; ++i) {
    alarm(seconds_until_hang);
    try {
      (trials.*trial)();
    } catch (const Failure &failure) {
      if (failure.code != ExitCode::bad_input) throw;
      ++refused;
    }
  }
  std::cout << kind << ": " << count - refused << " read, " << refused << " refused" << std::endl;
  return refused > 0 && refused < count;
}

}  // namespace
}  // namespace crkfr

int main(int argc, char **argv) try {
  using crkfr::Trials;
  const std::vector<std::string> arguments(argv, argv + argc);
  const auto session = crkfr::mpi::start(argc, argv);
  const int count = std::stoi(arguments.at(2));
  Trials trials(arguments.at(1), arguments[0] + "_files_" + arguments.at(3), std::stoi(arguments.at(3)));
  const bool telling = try_mutations(trials, &Trials::parameter_file, "parameter files", count) &&
                       try_mutations(trials, &Trials::mesh_file, "meshes", count) &&
                       try_mutations(trials, &Trials::table, "tables", count) &&
                       try_mutations(trials, &Trials::mechanism, "mechanisms", count) &&
                       try_mutations(trials, &Trials::checkpoint, "checkpoints", count) &&
                       try_mutations(trials, &Trials::formula_system, "systems of formulas", count);
  return telling ? 0 : 1;
} catch (const std::exception &surprise) {
  std::cerr << "A reader threw: " << surprise.what() << std::endl;
  return 1;
}
