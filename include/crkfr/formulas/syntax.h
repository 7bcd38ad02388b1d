// Checks a formula as people write it, and translates it for muParser, which would read
// 0 < x < 1 as (0 < x) < 1, knows no `and`, and words its errors for programmers.
#pragma once

#include <map>
#include <stdexcept>
#include <string>

namespace crkfr {

/// Its message continues the sentence "In this formula, …".
struct SyntaxError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The number of arguments of each function, or −1 for any.
using Arities = std::map<std::string, int>;

std::string translate_formula(const std::string &text, const Arities &functions);

/// With ASCII in place of typographic signs.
std::string plain_signs(std::string text);

}  // namespace crkfr
