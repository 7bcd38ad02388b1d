// The C++ of a run's system, and the parts that are compiled from it. See kernels/part.h.
#pragma once

#include "crkfr/compiling/kept_constants.h"
#include "crkfr/compiling/loading.h"
#include "crkfr/kernels/part.h"

namespace crkfr {

struct Part {
  /// Its C++ type, for a system called `System`.
  std::string type() const;

  /// The class template, and its header in kernels/.
  const char *name, *header;
  bool curved = false;
  std::vector<int> numbers = {};
  /// Whether the system's law of viscosity is compiled into it.
  bool has_law = false;
};

class SystemCode {
 public:
  /// A library's source, given what follows the headers that all have.
  static std::string library_source(const std::string &body);
  /// Those of the parts that must be compiled, for `load_functions`.
  std::vector<std::string> sources_of(const std::vector<Part> &parts) const;

  /// Collective.
  template <class Interface>
  std::unique_ptr<Interface> make(const Part &part, const PartInput &input) const {
    return std::unique_ptr<Interface>(static_cast<Interface *>(maker_of(part)(input)));
  }

  /// What defines the system, and its type in the namespace crkfr.
  std::string text, type;
  /// What specialises `CoefficientValue` and `MediumValue`, if a coefficient is a formula.
  std::string law;
  KeptConstants constants;
  /// A program with a system of its own has all parts already, here by their types, and compiles nothing.
  std::map<std::string, MakePart> built_in;
  Notices notices;

 private:
  MakePart maker_of(const Part &part) const;
};

/// The line that includes a system from equations/.
inline std::string include_line(const std::string &header) { return "#include \"crkfr/equations/" + header + ".h\"\n"; }

}  // namespace crkfr
