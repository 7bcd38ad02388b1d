# Notes how this build compiles, so that the program can compile the code of a run in the same way.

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

# No -ffast-math: the checks rely on NaN.
set(crkfr_arithmetic_flags -fno-math-errno -ffp-contract=fast)

string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
separate_arguments(run_flags UNIX_COMMAND "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}")
crkfr_processor_flags(processor_flags)
list(APPEND run_flags -std=c++17 ${processor_flags} ${crkfr_arithmetic_flags} ${crkfr_sanitizer_flags}
  -fPIC -fvisibility=hidden -w)
# CMake takes a folder in CPATH for one of the compiler's own, but a run may not have that variable.
foreach(folder IN ITEMS ${XSIMD_INCLUDE_DIR} ${SACADO_INCLUDE_DIR})
  if(NOT folder MATCHES "/usr/include/?$")
    list(APPEND run_flags -isystem ${folder})
  endif()
endforeach()

# CXX may be several words, as in "ccache g++".
separate_arguments(run_compiler UNIX_COMMAND "${CMAKE_CXX_COMPILER_ARG1}")
list(PREPEND run_compiler ${CMAKE_CXX_COMPILER})

set(header_root ${PROJECT_SOURCE_DIR}/include/crkfr)
file(GLOB run_headers CONFIGURE_DEPENDS RELATIVE ${header_root}
  ${header_root}/equations/*.h ${header_root}/kernels/*.h ${header_root}/numerics/*.h)
list(TRANSFORM run_headers PREPEND ${header_root}/ OUTPUT_VARIABLE run_header_paths)

list(JOIN run_compiler "\n" compiler_lines)
list(JOIN run_flags "\n" flag_lines)
list(JOIN run_headers "\n" header_lines)
file(RELATIVE_PATH headers_from_library ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/built_with.h CONTENT [[
#pragma once
namespace crkfr::built_with {
constexpr const char *compiler_lines = R"text(@compiler_lines@)text";
constexpr const char *flag_lines = R"text(@flag_lines@)text";
constexpr const char *header_lines = R"text(@header_lines@)text";
constexpr const char *build_folder = R"text(@PROJECT_BINARY_DIR@)text";
constexpr const char *source_headers = R"text(@PROJECT_SOURCE_DIR@/include)text";
constexpr const char *headers_from_library = R"text(@headers_from_library@)text";
}  // namespace crkfr::built_with
]] @ONLY)

add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/generated/header_digest.h
  COMMAND ${CMAKE_COMMAND} "-DHEADERS=${run_header_paths}" -P ${PROJECT_SOURCE_DIR}/cmake/header_digest.cmake
  WORKING_DIRECTORY ${PROJECT_BINARY_DIR}/generated DEPENDS ${run_header_paths} VERBATIM)
add_custom_target(crkfr_header_digest DEPENDS ${PROJECT_BINARY_DIR}/generated/header_digest.h)

# Reading the headers would take a third of a run's compiling. GCC takes whichever file of this folder fits.
function(crkfr_precompile_for_runs target)
  set(folder ${PROJECT_BINARY_DIR}/precompiled/crkfr/kernels/common.h.gch)
  list(TRANSFORM ARGN PREPEND -D OUTPUT_VARIABLE definitions)
  add_custom_command(OUTPUT ${folder}/${target}
    COMMAND ${CMAKE_COMMAND} -E make_directory ${folder}
    COMMAND ${run_compiler} ${run_flags} ${definitions} -I ${PROJECT_SOURCE_DIR}/include
      -x c++-header ${header_root}/kernels/common.h -o ${folder}/${target}
    DEPENDS ${run_header_paths} VERBATIM)
  add_custom_target(${target} DEPENDS ${folder}/${target})
endfunction()
