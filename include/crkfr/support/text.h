// Small helpers for users' text.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace crkfr {

std::string trimmed(std::string_view text);
/// In lower case, with single spaces: the form in which keys and choices are compared.
std::string folded(std::string_view text);
bool starts_with(std::string_view text, std::string_view prefix);
std::string replaced(std::string text, std::string_view from, std::string_view to);
/// Splits at each separator outside parentheses, and trims the parts.
std::vector<std::string> split(std::string_view text, char separator);

constexpr std::array<std::pair<std::string_view, std::string_view>, 6> quotation_marks = {
    {{"\"", "\""}, {"'", "'"}, {"\u201c", "\u201d"}, {"\u2018", "\u2019"}, {"\u201e", "\u201c"}, {"\u201d", "\u201d"}}};
/// Without a trailing `;` and one pair of quotes round all of it, plain or typographic.
std::string bare_value(std::string_view text);

/// At most about `length` bytes, with ... in place of the middle.
std::string shortened(std::string_view text, std::size_t length = 80);
/// In quotes and cut short, for a message.
std::string in_quotes(std::string_view text);
/// "a, b and c"
std::string listed(const std::vector<std::string> &names, const std::string &conjunction = "and");
/// The candidate that a name may be a slip for. It is empty if none is near, and never the opposite.
std::string nearest(const std::string &name, const std::vector<std::string> &candidates);
/// " Did you mean 'that'?", or nothing.
std::string suggestion(const std::string &name, const std::vector<std::string> &candidates);

/// The value of a text that is one finite number and nothing else. It may have Fortran's `d` for `e`.
std::optional<double> to_number(std::string text);
/// The parts between runs of white space.
std::vector<std::string> words_of(std::string_view text);

/// Converts to UTF-8 with Unix line ends, from UTF-8 or UTF-16 with or without a byte-order mark, or
/// from Latin-1. Returns false if the bytes are no text.
bool decode_text(std::string &bytes);

}  // namespace crkfr
