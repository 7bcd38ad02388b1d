find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
# Debian's Python is the one that sees ParaView.
find_program(CRKFR_PYTHON python3 HINTS /usr/bin REQUIRED)

file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cc)
add_executable(unit_tests EXCLUDE_FROM_ALL ${unit_sources})
target_link_libraries(unit_tests PRIVATE crkfr::crkfr GTest::gtest_main rapidcheck)
target_compile_options(unit_tests PRIVATE -O1)
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 7)
add_test(NAME unit COMMAND unit_tests)
set_tests_properties(unit PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1;CRKFR_CACHE=${CMAKE_CURRENT_BINARY_DIR}/cache")

# scripts/fuzz builds this with the sanitizers.
add_executable(mutate EXCLUDE_FROM_ALL mutate.cc)
target_link_libraries(mutate PRIVATE crkfr::crkfr ZLIB::ZLIB)

add_executable(exchange EXCLUDE_FROM_ALL programs/exchange.cc)
target_link_libraries(exchange PRIVATE crkfr::crkfr)

add_executable(heat EXCLUDE_FROM_ALL programs/heat.cc)
target_link_libraries(heat PRIVATE crkfr::crkfr)

add_executable(parameter_handler EXCLUDE_FROM_ALL programs/parameter_handler.cc)
target_link_libraries(parameter_handler PRIVATE crkfr_deal_flags)

add_library(fork_guard MODULE EXCLUDE_FROM_ALL programs/fork_guard.cc)
target_link_libraries(fork_guard PRIVATE ${CMAKE_DL_LIBS})

add_library(message_counter MODULE EXCLUDE_FROM_ALL programs/message_counter.cc)
target_link_libraries(message_counter PRIVATE MPI::MPI_CXX)

# Only so that the linter sees the examples. Tests build them against an installed copy.
file(GLOB example_sources ${PROJECT_SOURCE_DIR}/examples/*/*.cc)
add_library(examples OBJECT EXCLUDE_FROM_ALL ${example_sources} programs/deal_errors.cc programs/all_parts.cc)
target_link_libraries(examples PRIVATE crkfr::crkfr crkfr_deal_flags)

list(REMOVE_ITEM run_flags -w)
add_test(NAME warnings COMMAND ${run_compiler} ${run_flags} -Wall -Wextra -Werror -fsyntax-only
  -I ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR}/programs/all_parts.cc)

add_custom_target(tests DEPENDS crkfr-single unit_tests exchange heat parameter_handler fork_guard message_counter)

function(add_system_test name file selection)
  add_test(NAME ${name} COMMAND ${CRKFR_PYTHON} -B -m pytest -q -p no:cacheprovider -m ${selection}
    --basetemp ${CMAKE_CURRENT_BINARY_DIR}/runs_${name} ${file})
  # 5 is pytest's code for a file with no test of this kind.
  set_tests_properties(${name} PROPERTIES TIMEOUT 3000 SKIP_RETURN_CODE 5
    ENVIRONMENT "CRKFR_PROGRAM=$<TARGET_FILE:crkfr>")
endfunction()

file(GLOB system_tests CONFIGURE_DEPENDS system/test_*.py)
foreach(file IN LISTS system_tests)
  cmake_path(GET file STEM name)
  string(REPLACE test_ "" name ${name})
  add_system_test(${name} ${file} "not long")
  add_system_test(${name}_long ${file} long)
  set_tests_properties(${name}_long PROPERTIES LABELS long)
endforeach()
