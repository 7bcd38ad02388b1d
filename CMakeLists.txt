cmake_minimum_required(VERSION 3.20)
project(crkfr VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Compact Runge-Kutta flux reconstruction for gas dynamics, MHD and multi-ion plasmas")

set(CRKFR_ARCH native CACHE STRING "The processor to build for, as in -march; x86-64-v3 for a package")
option(CRKFR_GMSH "Read .msh files, if Gmsh's library is found" ON)
option(CRKFR_CGNS "Read .cgns files, if the CGNS library is found" ON)
option(CRKFR_SINGLE "Also build crkfr-single, which steps in single precision" OFF)
option(CRKFR_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(CRKFR_WERROR "Treat warnings as errors" OFF)
option(CRKFR_TESTS "Define the tests, which the target 'tests' builds" OFF)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
# The kernels do their own inlining and unrolling: -O3 would double the build time and gain nothing.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
include(GNUInstallDirs)

include(cmake/dependencies.cmake)
include(cmake/launcher.cmake)

# The default linker takes twenty seconds over deal.II's libraries.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold CRKFR_HAS_GOLD)
add_link_options($<$<BOOL:${CRKFR_HAS_GOLD}>:-fuse-ld=gold>)

add_compile_options(-Wall -Wextra $<$<BOOL:${CRKFR_WERROR}>:-Werror>)
if(CRKFR_SANITIZE)
  set(crkfr_sanitizer_flags -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_options(${crkfr_sanitizer_flags})
  # With the sanitizers, GCC warns about its own <regex>.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/toolchain.cmake)
include(cmake/core.cmake)
include(cmake/program.cmake)
crkfr_add_program(crkfr)
add_library(crkfr::crkfr ALIAS crkfr_library)

# The tests need it even where the user does not.
if(CRKFR_SINGLE OR CRKFR_TESTS)
  crkfr_add_program(crkfr-single CRKFR_SINGLE)
  set_target_properties(crkfr-single crkfr-single_library crkfr-single_precompiled PROPERTIES
    EXCLUDE_FROM_ALL $<NOT:$<BOOL:${CRKFR_SINGLE}>> EXPORT_COMPILE_COMMANDS OFF)
endif()

include(cmake/install.cmake)
if(CRKFR_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
