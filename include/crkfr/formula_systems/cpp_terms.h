// Writes terms of a system as C++. Only numbers and names of our own reach it, unless the caller passes others.
#pragma once

#include "crkfr/formula_systems/algebra.h"

namespace crkfr {

/// The C++ for the terms that need not be worked out.
using KnownTerms = std::map<int, std::string>;

struct CppBody {
  /// Lines that work out what is used more than once.
  std::string statements;
  /// An expression of the type T for each term.
  std::vector<std::string> results;
};

CppBody to_cpp(const Algebra &algebra, const TermList &terms, KnownTerms known);

/// A literal of the type double.
std::string cpp_number(double value);

}  // namespace crkfr
