# Writes header_digest.h: the digest of the HEADERS' digests, by which the program knows them for its own.
foreach(header IN LISTS HEADERS)
  file(SHA256 ${header} digest)
  string(APPEND digests ${digest})
endforeach()
string(SHA256 digest ${digests})
file(WRITE header_digest.h
  "#pragma once\nnamespace crkfr::built_with {\nconstexpr const char *header_digest = \"${digest}\";\n}\n")
