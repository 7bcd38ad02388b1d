#include "crkfr/support/text.h"

#include <unicode/ucsdet.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <climits>

namespace crkfr {
namespace {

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
