#include "crkfr/support/text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>
#include <optional>

namespace crkfr {
namespace {

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

}  // namespace

std::string trimmed(std::string_view text) {
  while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
  return std::string(text);
}

std::string folded(std::string_view text) {
  std::string result;
  for (const char c : trimmed(text))
    if (!is_space(c))
      result += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    else if (result.back() != ' ')
      result += ' ';
  return result;
}

bool starts_with(std::string_view text, std::string_view prefix) { return text.substr(0, prefix.size()) == prefix; }

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  std::string result;
  std::size_t done = 0;
  for (std::size_t found = 0; (found = text.find(from, done)) != std::string::npos; done = found + from.size())
    result.append(text, done, found - done).append(to);
  return done == 0 ? std::move(text) : result.append(text, done);
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  std::size_t start = 0;
  for (std::size_t i = 0, depth = 0; i <= text.size(); ++i) {
    if (i == text.size() || (text[i] == separator && (depth == 0 || separator != ','))) {
      parts.push_back(trimmed(text.substr(start, i - start)));
      start = i + 1;
    } else if (text[i] == '(') {
      ++depth;
    } else if (text[i] == ')' && depth > 0) {
      --depth;
    }
  }
  return parts;
}

std::string bare_value(std::string_view text) {
  std::string value = trimmed(text);
  while (!value.empty() && value.back() == ';') value = trimmed(value.substr(0, value.size() - 1));
  for (const auto &[open, close] : quotation_marks)
    if (value.size() >= open.size() + close.size() && starts_with(value, open) &&
        value.find(close, open.size()) == value.size() - close.size())
      return trimmed(value.substr(open.size(), value.size() - open.size() - close.size()));
  return value;
}

std::string shortened(std::string_view text, std::size_t length) {
  if (text.size() <= length) return std::string(text);
  const auto start_of_character = [&](std::size_t i) {
    while (i > 0 && (text[i] & 0xc0) == 0x80) --i;
    return i;
  };
  return std::string(text.substr(0, start_of_character(length * 2 / 3))) + "..." +
         std::string(text.substr(start_of_character(text.size() - length / 3)));
}

std::string in_quotes(std::string_view text) { return "'" + shortened(text) + "'"; }

std::string listed(const std::vector<std::string> &names, const std::string &conjunction) {
  constexpr std::size_t most = 40;
  if (names.size() > most)
    return listed({names.begin(), names.begin() + most}, "and") + ", and " + std::to_string(names.size() - most) +
           " more";
  std::string text;
  for (std::size_t i = 0; i < names.size(); ++i)
    text += (i == 0 ? "" : i + 1 < names.size() ? ", " : " " + conjunction + " ") + in_quotes(names[i]);
  return names.empty() ? "none" : text;
}

std::optional<double> to_number(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
  const char *first = text.data() + (starts_with(text, "+") ? 1 : 0), *last = text.data() + text.size();
  double value = 0;
  const auto [end, error] = std::from_chars(first, last, value);
  return error == std::errc() && end == last && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

std::vector<std::string> words_of(std::string_view text) {
  std::vector<std::string> words;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (is_space(text[i])) continue;
    if (i == 0 || is_space(text[i - 1])) words.emplace_back();
    words.back() += text[i];
  }
  return words;
}

}  // namespace crkfr
