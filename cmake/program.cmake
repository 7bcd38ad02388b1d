# crkfr_add_program(NAME [DEFINITIONS]): the program NAME and its library libNAME, the target NAME_library.
function(crkfr_add_program name)
  set(library ${name}_library)
  add_library(${library} SHARED ${sources} $<TARGET_OBJECTS:crkfr_deal> $<TARGET_OBJECTS:crkfr_core>)
  crkfr_join_folders(${library})
  set_target_properties(${library} PROPERTIES OUTPUT_NAME ${name} EXPORT_NAME ${name} VERSION ${PROJECT_VERSION})
  target_compile_features(${library} PUBLIC cxx_std_17)
  # The lanes are part of the interface, so users of the library get the same processor.
  target_compile_options(${library} PUBLIC -march=${CRKFR_ARCH} ${crkfr_arithmetic_flags})
  target_compile_options(${library} PRIVATE -fno-semantic-interposition)
  target_compile_definitions(${library} PUBLIC ${ARGN} PRIVATE CRKFR_VERSION="${PROJECT_VERSION}")
  target_include_directories(${library} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_include_directories(${library} SYSTEM PUBLIC ${XSIMD_INCLUDE_DIR} ${SACADO_INCLUDE_DIR})
  target_precompile_headers(${library} PRIVATE <filesystem> <set> <fmt/format.h> <crkfr/numerics/simd.h>)
  # A precompiled header loses the pragmas with which simd.h quiets GCC 12's false warnings about AVX-512.
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_compile_options(${library} PRIVATE -Wno-init-self)
  endif()
  target_link_options(${library} PRIVATE LINKER:--as-needed)
  target_link_libraries(${library} PRIVATE
    ${DEAL_II_TARGET_RELEASE} MPI::MPI_CXX fmt::fmt ${core_libraries} ${CMAKE_DL_LIBS})

  add_executable(${name} source/main.cc)
  target_link_libraries(${name} PRIVATE ${library})
  crkfr_precompile_for_runs(${name}_precompiled ${ARGN})
  add_dependencies(${name} ${name}_precompiled)
endfunction()
