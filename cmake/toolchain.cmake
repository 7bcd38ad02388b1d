# Notes how this build compiles a system, so that the program can compile more of them later.

# 'native' is spelt out, since the machine that compiles a system need not be the one that built the program.
function(crkfr_processor_flags result)
  set(flags -march=${CRKFR_ARCH})
  if(CRKFR_ARCH STREQUAL native AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -march=native -E -v -x c++ /dev/null OUTPUT_QUIET ERROR_VARIABLE said)
    string(REGEX MATCH "cc1plus[^\n]*" line "${said}")
    string(REGEX MATCHALL " -m[a-z0-9][^ ]*" found "${line}")
    if(found)
      list(TRANSFORM found STRIP OUTPUT_VARIABLE flags)
    endif()
  endif()
  set(${result} ${flags} PARENT_SCOPE)
endfunction()

function(crkfr_write_toolchain file)
  string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
  separate_arguments(flags UNIX_COMMAND "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${type}}")
  crkfr_processor_flags(processor)
  list(APPEND flags -std=c++17 ${processor} ${crkfr_arithmetic_flags})
  foreach(folder IN ITEMS ${XSIMD_INCLUDE_DIR} ${SACADO_INCLUDE_DIR})
    if(NOT folder IN_LIST CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES)
      list(APPEND flags -isystem ${folder})
    endif()
  endforeach()
  list(JOIN flags "\n" flag_lines)
  file(RELATIVE_PATH headers_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
  file(CONFIGURE OUTPUT ${file} CONTENT [[
#pragma once

namespace crkfr::built_with {
constexpr const char *compiler = R"text(@CMAKE_CXX_COMPILER@)text";
constexpr const char *flag_lines = R"text(@flag_lines@)text";
constexpr const char *build_folder = R"text(@PROJECT_BINARY_DIR@)text";
constexpr const char *source_headers = R"text(@PROJECT_SOURCE_DIR@/include)text";
constexpr const char *headers_from_library = R"text(@headers_from_library@)text";
}  // namespace crkfr::built_with
]] @ONLY)
endfunction()

# No -ffast-math: the checks rely on NaN.
set(crkfr_arithmetic_flags -fno-math-errno -ffp-contract=fast)
crkfr_write_toolchain(${PROJECT_BINARY_DIR}/generated/built_with.h)
