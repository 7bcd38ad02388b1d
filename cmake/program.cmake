# crkfr_add_program(NAME DIMENSIONS [DEFINITIONS]): the program NAME and its library libNAME, the target NAME_library.

function(crkfr_add_program name dimensions)
  set(library ${name}_library)
  add_library(${library} SHARED ${sources})
  set_target_properties(${library} PROPERTIES OUTPUT_NAME ${name} EXPORT_NAME ${name} VERSION ${PROJECT_VERSION})
  target_compile_features(${library} PUBLIC cxx_std_17)
  # The lanes are part of the interface, so users of the library get the same processor.
  target_compile_options(${library} PUBLIC -march=${CRKFR_ARCH} ${crkfr_arithmetic_flags})
  target_compile_options(${library} PRIVATE -fno-semantic-interposition)
  target_compile_definitions(${library} PUBLIC ${ARGN} PRIVATE CRKFR_VERSION="${PROJECT_VERSION}")
  target_include_directories(${library} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_include_directories(${library} PRIVATE ${PROJECT_BINARY_DIR}/generated)
  target_include_directories(${library} SYSTEM PUBLIC ${XSIMD_INCLUDE_DIR} ${SACADO_INCLUDE_DIR})
  if(CRKFR_GMSH)
    target_include_directories(${library} SYSTEM PRIVATE ${GMSH_INCLUDE_DIR})
    target_link_libraries(${library} PRIVATE ${GMSH_LIBRARY})
  endif()
  if(CRKFR_CGNS)
    target_include_directories(${library} SYSTEM PRIVATE ${CGNS_INCLUDE_DIR})
    target_link_libraries(${library} PRIVATE ${CGNS_LIBRARY})
  endif()
  # Most of the library's files are short, and would spend their time on these. The linter cannot use the result.
  target_precompile_headers(${library} PRIVATE <filesystem> <functional> <map> <memory> <optional> <set> <fmt/format.h>
    <crkfr/numerics/simd.h>)
  # A precompiled header loses the pragmas with which simd.h quiets GCC 12's false warnings about AVX-512.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${library} PRIVATE -Wno-init-self)
  endif()

  set(deal ${name}_deal)
  add_library(${deal} OBJECT ${deal_sources})
  set_target_properties(${deal} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_features(${deal} PRIVATE cxx_std_17)
  target_compile_options(${deal} PRIVATE -march=${CRKFR_ARCH})
  target_compile_definitions(${deal} PRIVATE ${ARGN})
  target_include_directories(${deal} PRIVATE include)
  target_include_directories(${deal} SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR})
  target_link_libraries(${deal} PRIVATE fmt::fmt crkfr_deal_flags)

  target_link_options(${library} PRIVATE LINKER:--as-needed)
  target_sources(${library} PRIVATE $<TARGET_OBJECTS:${deal}>)
  target_link_libraries(${library} PRIVATE
    ${DEAL_II_TARGET_RELEASE} MPI::MPI_CXX fmt::fmt CLI11::CLI11 nlohmann_json::nlohmann_json ZLIB::ZLIB ${CMAKE_DL_LIBS})

  crkfr_write_systems(${PROJECT_BINARY_DIR}/systems/${name} "${dimensions}" program_sources)
  list(POP_FRONT program_sources main)
  # Apart from the program, so that the tests need not compile them again.
  add_library(${name}_systems OBJECT ${program_sources})
  target_link_libraries(${name}_systems PUBLIC ${library})
  add_executable(${name} ${main})
  target_link_libraries(${name} PRIVATE ${name}_systems)
endfunction()
