# Turns the registry into a source file per system and dimension, and a main that lists them.

set(crkfr_generated ${PROJECT_BINARY_DIR}/systems)

function(crkfr_add_system header class)
  set_property(GLOBAL APPEND PROPERTY crkfr_known_systems ${header})
  if(NOT CRKFR_SYSTEMS STREQUAL "all" AND NOT header IN_LIST CRKFR_SYSTEMS)
    return()
  endif()
  set(types "")
  foreach(dim IN LISTS CRKFR_DIMENSIONS)
    foreach(ions IN LISTS CRKFR_IONS)
      string(REPLACE "DIM" ${dim} type "${class}")
      string(REPLACE "IONS" ${ions} type "${type}")
      list(APPEND types "${type}")
    endforeach()
  endforeach()
  list(REMOVE_DUPLICATES types)
  foreach(type IN LISTS types)
    string(MAKE_C_IDENTIFIER "entry_${type}" function)
    string(REGEX REPLACE "_+" "_" function ${function})
    file(CONFIGURE OUTPUT ${crkfr_generated}/${function}.cc CONTENT [[
#include "crkfr/crkfr.h"
#include "crkfr/equations/@header@.h"

namespace crkfr {
SystemEntry @function@() { return entry_for<@type@>(); }
}  // namespace crkfr
]] @ONLY)
    set_property(GLOBAL APPEND PROPERTY crkfr_entries ${function})
  endforeach()
endfunction()

include(${PROJECT_SOURCE_DIR}/source/equations/registry.cmake)

get_property(known GLOBAL PROPERTY crkfr_known_systems)
foreach(system IN LISTS CRKFR_SYSTEMS)
  if(NOT system IN_LIST known AND NOT system STREQUAL "all")
    message(FATAL_ERROR "CRKFR_SYSTEMS has the unknown system '${system}'. The choices are: all;${known}")
  endif()
endforeach()

get_property(entries GLOBAL PROPERTY crkfr_entries)
set(declarations "")
set(calls "")
set(crkfr_program_sources ${crkfr_generated}/main.cc)
foreach(function IN LISTS entries)
  string(APPEND declarations "SystemEntry ${function}();\n")
  string(APPEND calls "crkfr::${function}(), ")
  list(APPEND crkfr_program_sources ${crkfr_generated}/${function}.cc)
endforeach()
configure_file(${PROJECT_SOURCE_DIR}/source/main.cc.in ${crkfr_generated}/main.cc @ONLY)
