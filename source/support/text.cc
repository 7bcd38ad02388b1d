#include "crkfr/support/text.h"

#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <charconv>
#include <climits>
#include <cmath>
#include <numeric>

namespace crkfr {
namespace {

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

/// Swapping two letters counts as one edit.
int edit_distance(const std::string &a, const std::string &b) {
  std::vector<std::vector<int>> cost(a.size() + 1, std::vector<int>(b.size() + 1));
  std::iota(cost[0].begin(), cost[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    cost[i][0] = static_cast<int>(i);
    for (std::size_t j = 1; j <= b.size(); ++j) {
      cost[i][j] = std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
    }
  }
  return cost.back().back();
}

bool is_negated(const std::string &name) {
  return starts_with(name, "no ") || starts_with(name, "no-") || starts_with(name, "no_") || starts_with(name, "non") ||
         starts_with(name, "not ") || starts_with(name, "nos");
}

bool are_opposites(const std::string &a, const std::string &b) {
  for (const auto &[one, other] : {std::pair("min", "max"), {"in", "out"}, {"low", "upp"}, {"ref", "coa"}})
    if ((starts_with(a, one) && starts_with(b, other)) || (starts_with(a, other) && starts_with(b, one))) return true;
  return is_negated(a) != is_negated(b);
}

/// Whether a name is the other's start or one of its words. It is then near, however long the rest is.
bool is_part(const std::string &part, const std::string &whole) {
  return part.size() > 2 && (starts_with(whole, part) || whole.find(" " + part) != std::string::npos);
}

/// ICU knows a form of Unicode when it sees one. Of the other encodings, the manual promises only the western one.
std::string encoding_of(std::string_view sample) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), sample.data(), static_cast<int>(sample.size()), &status);
  int count = 0;
  const UCharsetMatch **matches = ucsdet_detectAll(detector.getAlias(), &count, &status);
  for (int i = 0; i < count && ucsdet_getConfidence(matches[i], &status) > 25; ++i)
    if (const char *name = ucsdet_getName(matches[i], &status); starts_with(name, "UTF")) return name;
  return "windows-1252";
}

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

std::string nearest(const std::string &name, const std::vector<std::string> &candidates) {
  const std::string wanted = folded(name.substr(0, 100));
  std::pair<double, std::string> best = {1e9, ""};
  for (const std::string &candidate : candidates) {
    const std::string known = folded(candidate.substr(0, 100));
    const bool part = is_part(wanted, known) || is_part(known, wanted);
    const int edits = edit_distance(wanted, known),
              allowed = static_cast<int>(std::min<std::size_t>(std::max(wanted.size(), known.size()) / 3, 3));
    const double distance = edits * (part ? 0.3 : 1);
    if ((part || edits <= allowed) && !are_opposites(wanted, known) && distance < best.first)
      best = {distance, candidate};
  }
  return best.second;
}

std::string suggestion(const std::string &name, const std::vector<std::string> &candidates) {
  const std::string found = nearest(name, candidates);
  return found.empty() ? "" : " Did you mean " + in_quotes(found) + "?";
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

bool decode_text(std::string &bytes) {
  // A mesh is long, and mostly plain ASCII, which tells nothing.
  const auto telling = std::find_if(bytes.begin(), bytes.end(), [](signed char c) { return c <= 0; });
  if (telling != bytes.end() && bytes.size() < INT_MAX) {
    const std::size_t first = std::max<long>(telling - bytes.begin() - 1024, 0) / 4 * 4;
    const icu::UnicodeString text(bytes.data(), static_cast<int>(bytes.size()),
                                  encoding_of(std::string_view(bytes).substr(first, 4096)).c_str());
    bytes.clear();
    text.toUTF8String(bytes);
  }
  bytes = replaced(replaced(replaced(std::move(bytes), "\ufeff", ""), "\r\n", "\n"), "\r", "\n");
  if (!bytes.empty() && bytes.back() == '\x1a') bytes.pop_back();  // the end-of-file mark of DOS
  return std::none_of(bytes.begin(), bytes.end(), [](char c) { return (c & 0xe0) == 0 && (c < '\t' || c > '\r'); });
}

}  // namespace crkfr
