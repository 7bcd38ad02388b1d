cmake_minimum_required(VERSION 3.20)
project(crkfr VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Compact Runge-Kutta flux reconstruction for gas dynamics, MHD and multi-ion plasmas")

set(CRKFR_ARCH native CACHE STRING "The processor to build for, as in -march; x86-64-v3 for a package")
set(CRKFR_SYSTEMS all CACHE STRING "The systems to build, named as in source/equations/registry.cmake")
set(CRKFR_DIMENSIONS "2;3" CACHE STRING "The dimensions to build")
set(CRKFR_IONS "2;3" CACHE STRING "The numbers of ions to build")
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
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  # With the sanitizers, GCC warns about its own <regex>.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=address,undefined)
endif()

# The few files that include deal.II or Trilinos take deal.II's flags, and the others ours.
set(deal_sources source/mesh/box_index.cc source/mesh/p4est_forest.cc source/mesh/spread_forest.cc
  source/mesh_files/deal_order.cc source/numerics/eigenvalues.cc source/numerics/element.cc
  source/output/vtu.cc source/support/mpi.cc)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} source/*.cc)
if(DEAL_II_WITH_TRILINOS)
  list(APPEND deal_sources source/steady/trilinos_library.cc)
  list(REMOVE_ITEM sources source/steady/trilinos_absent.cc)
endif()
list(REMOVE_ITEM sources ${deal_sources} source/steady/trilinos_library.cc)
foreach(format gmsh cgns)
  string(TOUPPER CRKFR_${format} found)
  if(${found})
    list(FILTER sources EXCLUDE REGEX /${format}_absent)
  else()
    list(FILTER sources EXCLUDE REGEX /${format}_library)
  endif()
endforeach()

include(cmake/toolchain.cmake)
include(cmake/systems.cmake)
include(cmake/program.cmake)
crkfr_add_program(crkfr "${CRKFR_DIMENSIONS}")
add_library(crkfr::crkfr ALIAS crkfr_library)

# The tests need it even where the user does not, and then two dimensions will do.
if(CRKFR_SINGLE OR CRKFR_TESTS)
  set(single_dimensions 2)
  if(CRKFR_SINGLE)
    set(single_dimensions ${CRKFR_DIMENSIONS})
  endif()
  crkfr_add_program(crkfr-single "${single_dimensions}" CRKFR_SINGLE)
  set_target_properties(crkfr-single crkfr-single_systems crkfr-single_library crkfr-single_deal PROPERTIES
    EXCLUDE_FROM_ALL $<NOT:$<BOOL:${CRKFR_SINGLE}>> EXPORT_COMPILE_COMMANDS OFF)
endif()

include(cmake/install.cmake)
if(CRKFR_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
