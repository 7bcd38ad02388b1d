#include "crkfr/support/text.h"

#include <iconv.h>

#include <algorithm>
#include <numeric>
#include <optional>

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

std::optional<std::string> to_utf8(std::string bytes, const char *encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char *in = bytes.data(), *out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 ? std::optional(text) : std::nullopt;
}

std::vector<const char *> likely_encodings(const std::string &bytes) {
  using namespace std::string_view_literals;
  if (starts_with(bytes, "\xff\xfe\0\0"sv) || starts_with(bytes, "\0\0\xfe\xff"sv)) return {"UTF-32"};
  if (starts_with(bytes, "\xff\xfe") || starts_with(bytes, "\xfe\xff")) return {"UTF-16"};
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0)) return {bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE"};
  return {"UTF-8", "WINDOWS-1252", "LATIN1"};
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

std::string in_quotes(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 80);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80) --length;
  return "'" + std::string(text.substr(0, length)) + (length < text.size() ? "...'" : "'");
}

std::string listed(const std::vector<std::string> &names, const std::string &conjunction) {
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
    // A name that is only cut short, or only has more words, is close however long the rest is.
    const bool part = std::min(wanted.size(), known.size()) > 2 &&
                      (known.find(wanted) != std::string::npos || wanted.find(known) != std::string::npos);
    const double distance = edit_distance(wanted, known) * (part ? 0.3 : 1);
    if (distance < best.first) best = {distance, candidate};
  }
  return best.second;
}

bool decode_text(std::string &bytes) {
  for (const char *encoding : likely_encodings(bytes))
    if (const auto text = to_utf8(bytes, encoding)) {
      bytes = replaced(replaced(replaced(*text, "\ufeff", ""), "\r\n", "\n"), "\r", "\n");
      if (!bytes.empty() && bytes.back() == '\x1a') bytes.pop_back();  // the end-of-file mark of DOS
      return std::none_of(bytes.begin(), bytes.end(), [](char c) { return (c & 0xe0) == 0 && !is_space(c); });
    }
  return false;
}

}  // namespace crkfr
