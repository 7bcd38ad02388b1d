# Sorts the sources, and makes the targets for those that are the same in either precision.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR} source/*.cc)
list(REMOVE_ITEM sources source/main.cc)
set(CRKFR_TRILINOS ${DEAL_II_WITH_TRILINOS})
foreach(library gmsh cgns trilinos)
  string(TOUPPER CRKFR_${library} found)
  if(${found})
    list(FILTER sources EXCLUDE REGEX /${library}_absent)
  else()
    list(FILTER sources EXCLUDE REGEX /${library}_library)
  endif()
endforeach()

# crkfr_take_sources(RESULT PATTERNS): moves those that match from `sources` to RESULT.
function(crkfr_take_sources result)
  list(JOIN ARGN "|" pattern)
  set(taken ${sources})
  list(FILTER taken INCLUDE REGEX "^source/(${pattern})")
  list(REMOVE_ITEM sources ${taken})
  set(${result} ${taken} PARENT_SCOPE)
  set(sources ${sources} PARENT_SCOPE)
endfunction()

# Most files are short, and would spend their time on the same headers. So those of a folder are compiled together, and
# each gets a name of its own for its `registration`.
function(crkfr_join_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP UNITY_BUILD_UNIQUE_ID registration)
  get_target_property(files ${target} SOURCES)
  foreach(file IN LISTS files)
    if(file MATCHES "^source/([a-z_]+)/")
      set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${CMAKE_MATCH_1})
    endif()
  endforeach()
endfunction()

function(crkfr_add_shared_objects target)
  add_library(${target} OBJECT ${ARGN})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_features(${target} PRIVATE cxx_std_17)
  target_compile_options(${target} PRIVATE -march=${CRKFR_ARCH} -fno-semantic-interposition)
  target_compile_definitions(${target} PRIVATE CRKFR_EITHER_PRECISION CRKFR_VERSION="${PROJECT_VERSION}")
  target_include_directories(${target} PRIVATE include ${PROJECT_BINARY_DIR}/generated)
  target_link_libraries(${target} PRIVATE fmt::fmt)
endfunction()

# The few files that include deal.II or Trilinos take deal.II's flags.
crkfr_take_sources(deal_sources "mesh/(box_index|p4est_forest|spread_forest)" mesh_files/deal_order
  "numerics/(eigenvalues|element)" output/deal_vtu steady/trilinos_library support/mpi)
crkfr_add_shared_objects(crkfr_deal ${deal_sources})
target_link_libraries(crkfr_deal PRIVATE crkfr_deal_flags)
set_target_properties(crkfr_deal PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

crkfr_take_sources(core_sources support/ mesh/ mesh_files/ "numerics/(matrix|noise|tableau)" steady/trilinos_absent
  "compiling/(library_cache|loading|toolchain)" "input/(command_line|parameter_file|tables/csv|tables/npy)"
  "output/(collection|console|folder|table)")
crkfr_add_shared_objects(crkfr_core ${core_sources})
add_dependencies(crkfr_core crkfr_header_digest)
crkfr_join_folders(crkfr_core)
target_compile_options(crkfr_core PRIVATE ${crkfr_arithmetic_flags})
set(core_libraries CLI11::CLI11 ICU::i18n ICU::uc nlohmann_json::nlohmann_json OpenSSL::Crypto Threads::Threads ZLIB::ZLIB)
foreach(format GMSH CGNS)
  if(CRKFR_${format})
    target_include_directories(crkfr_core SYSTEM PRIVATE ${${format}_INCLUDE_DIR})
    list(APPEND core_libraries ${${format}_LIBRARY})
  endif()
endforeach()
target_link_libraries(crkfr_core PRIVATE ${core_libraries})
