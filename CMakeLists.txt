cmake_minimum_required(VERSION 3.20)
project(crkfr VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Compact Runge-Kutta flux reconstruction for gas dynamics, MHD and multi-ion plasmas")

set(CRKFR_ARCH native CACHE STRING "The processor to build for, as in -march; x86-64-v3 for a package")
set(CRKFR_SYSTEMS all CACHE STRING "The systems to build, named as in source/equations/registry.cmake")
set(CRKFR_DIMENSIONS "2;3" CACHE STRING "The dimensions to build")
set(CRKFR_IONS "2;3" CACHE STRING "The numbers of ions to build")
option(CRKFR_GMSH "Read .msh files, if Gmsh's library is found" ON)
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

# The few files that include deal.II take its flags, and the others ours.
set(deal_sources source/mesh/box_index.cc source/mesh/forest.cc source/mesh/files/ucd.cc source/numerics/element.cc
  source/output/vtu.cc source/support/mpi.cc)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} source/*.cc)
list(REMOVE_ITEM sources ${deal_sources})
if(CRKFR_GMSH)
  list(REMOVE_ITEM sources source/mesh/files/gmsh_absent.cc)
else()
  list(REMOVE_ITEM sources source/mesh/files/gmsh_library.cc)
endif()

add_library(crkfr_library SHARED ${sources})
add_library(crkfr::crkfr ALIAS crkfr_library)
set_target_properties(crkfr_library PROPERTIES OUTPUT_NAME crkfr EXPORT_NAME crkfr VERSION ${PROJECT_VERSION})
target_compile_features(crkfr_library PUBLIC cxx_std_17)
# The lanes are part of the interface, so users of the library get the same processor. No
# -ffast-math: the checks rely on NaN.
target_compile_options(crkfr_library PUBLIC -march=${CRKFR_ARCH} -fno-math-errno -ffp-contract=fast)
target_compile_options(crkfr_library PRIVATE -fno-semantic-interposition)
target_compile_definitions(crkfr_library PRIVATE CRKFR_VERSION="${PROJECT_VERSION}")
target_include_directories(crkfr_library PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_include_directories(crkfr_library SYSTEM PUBLIC ${XSIMD_INCLUDE_DIR} ${SACADO_INCLUDE_DIR})
if(CRKFR_GMSH)
  target_include_directories(crkfr_library SYSTEM PRIVATE ${GMSH_INCLUDE_DIR})
  target_link_libraries(crkfr_library PRIVATE ${GMSH_LIBRARY})
endif()

# Most of the library's files are short, and would spend their time on these. The linter cannot use the result.
target_precompile_headers(crkfr_library PRIVATE <filesystem> <functional> <map> <memory> <optional> <set> <fmt/format.h>
  include/crkfr/numerics/simd.h)

add_library(crkfr_deal OBJECT ${deal_sources})
set_target_properties(crkfr_deal PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(crkfr_deal PRIVATE cxx_std_17)
target_compile_options(crkfr_deal PRIVATE -march=${CRKFR_ARCH})
target_include_directories(crkfr_deal PRIVATE include)
target_include_directories(crkfr_deal SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR})
target_link_libraries(crkfr_deal PRIVATE fmt::fmt crkfr_deal_flags)


target_link_options(crkfr_library PRIVATE LINKER:--as-needed)
target_sources(crkfr_library PRIVATE $<TARGET_OBJECTS:crkfr_deal>)
target_link_libraries(crkfr_library PRIVATE
  ${DEAL_II_TARGET_RELEASE} MPI::MPI_CXX muparser::muparser fmt::fmt CLI11::CLI11 nlohmann_json::nlohmann_json
  ZLIB::ZLIB)

include(cmake/systems.cmake)
add_executable(crkfr ${crkfr_program_sources})
target_link_libraries(crkfr PRIVATE crkfr::crkfr)

include(cmake/install.cmake)
if(CRKFR_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
