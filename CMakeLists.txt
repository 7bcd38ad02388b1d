cmake_minimum_required(VERSION 3.20)
project(crkfr VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Compact Runge-Kutta flux reconstruction for gas dynamics, MHD and multi-ion plasmas")

set(CRKFR_ARCH native CACHE STRING "The processor to build for, as in -march; x86-64-v3 for a package")
set(CRKFR_SYSTEMS all CACHE STRING "The systems to build, named as in source/equations/registry.cmake")
set(CRKFR_DIMENSIONS "2;3" CACHE STRING "The dimensions to build")
set(CRKFR_IONS "2;3" CACHE STRING "The numbers of ions to build")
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

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT DEAL_II_WITH_P4EST OR NOT DEAL_II_WITH_ZLIB OR NOT DEAL_II_BUILD_TYPE MATCHES Release)
  message(FATAL_ERROR "crkfr needs a release build of deal.II with MPI, p4est and zlib.")
endif()
find_package(MPI REQUIRED COMPONENTS CXX)
find_package(muparser 2.3.3 REQUIRED)
foreach(package fmt CLI11 nlohmann_json ZLIB)
  find_package(${package} REQUIRED)
endforeach()
# Debian's CMake file for xsimd asks for a library that it does not need.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
find_path(SACADO_INCLUDE_DIR Sacado_Fad_Exp_SFad.hpp HINTS ${DEAL_II_INCLUDE_DIRS} PATH_SUFFIXES trilinos REQUIRED)
find_path(GMSH_INCLUDE_DIR gmsh.h HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)

add_compile_options(-Wall -Wextra $<$<BOOL:${CRKFR_WERROR}>:-Werror>)
if(CRKFR_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all)
  # With the sanitizers, GCC warns about its own <regex>.
  add_compile_options($<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
  add_link_options(-fsanitize=address,undefined)
endif()

# The few files that include deal.II take its flags, and the others ours.
set(deal_sources source/mesh/forest.cc source/mesh/files/ucd.cc source/output/vtu.cc source/support/mpi.cc)
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} source/*.cc)
list(REMOVE_ITEM sources ${deal_sources})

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
target_include_directories(crkfr_library SYSTEM PUBLIC ${XSIMD_INCLUDE_DIR} ${SACADO_INCLUDE_DIR} PRIVATE ${GMSH_INCLUDE_DIR})

add_library(crkfr_deal OBJECT ${deal_sources})
set_target_properties(crkfr_deal PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(crkfr_deal PRIVATE cxx_std_17)
target_compile_options(crkfr_deal PRIVATE -march=${CRKFR_ARCH})
target_compile_definitions(crkfr_deal PRIVATE ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_DEFINITIONS})
target_include_directories(crkfr_deal PRIVATE include)
target_include_directories(crkfr_deal SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR} ${DEAL_II_INCLUDE_DIRS})
include(${DEAL_II_TARGET_CONFIG})
target_link_libraries(crkfr_deal PRIVATE fmt::fmt MPI::MPI_CXX ${DEAL_II_TARGET_RELEASE})

# deal.II names some two hundred libraries, of which we call a few.
target_link_options(crkfr_library PRIVATE LINKER:--as-needed)
target_sources(crkfr_library PRIVATE $<TARGET_OBJECTS:crkfr_deal>)
target_link_libraries(crkfr_library PRIVATE
  ${DEAL_II_TARGET_RELEASE} MPI::MPI_CXX muparser::muparser fmt::fmt CLI11::CLI11 nlohmann_json::nlohmann_json
  ZLIB::ZLIB ${GMSH_LIBRARY})

include(cmake/systems.cmake)
add_executable(crkfr ${crkfr_program_sources})
target_link_libraries(crkfr PRIVATE crkfr::crkfr)

include(cmake/install.cmake)
if(CRKFR_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
