# Turns the registry into a source file per system and dimension, and a main that lists them.

function(crkfr_add_system header class)
  set_property(GLOBAL APPEND PROPERTY crkfr_known_systems ${header})
  set_property(GLOBAL PROPERTY crkfr_class_${header} "${class}")
endfunction()

include(${PROJECT_SOURCE_DIR}/source/equations/registry.cmake)

get_property(crkfr_systems GLOBAL PROPERTY crkfr_known_systems)
foreach(system IN LISTS CRKFR_SYSTEMS)
  if(NOT system IN_LIST crkfr_systems AND NOT system STREQUAL "all")
    message(FATAL_ERROR "CRKFR_SYSTEMS has the unknown system '${system}'. The choices are: all;${crkfr_systems}")
  endif()
endforeach()

# The C++ types of one system in these dimensions.
function(crkfr_system_types header dimensions result)
  get_property(class GLOBAL PROPERTY crkfr_class_${header})
  set(types "")
  foreach(dim IN LISTS dimensions)
    foreach(ions IN LISTS CRKFR_IONS)
      string(REPLACE "DIM" ${dim} type "${class}")
      string(REPLACE "IONS" ${ions} type "${type}")
      list(APPEND types "${type}")
    endforeach()
  endforeach()
  list(REMOVE_DUPLICATES types)
  set(${result} ${types} PARENT_SCOPE)
endfunction()

# Writes the files of one program to a folder, and lists them in `result`, with main first.
function(crkfr_write_systems folder dimensions result)
  set(declarations "")
  set(calls "")
  set(files ${folder}/main.cc)
  foreach(header IN LISTS crkfr_systems)
    if(NOT CRKFR_SYSTEMS STREQUAL "all" AND NOT header IN_LIST CRKFR_SYSTEMS)
      continue()
    endif()
    crkfr_system_types(${header} "${dimensions}" types)
    foreach(type IN LISTS types)
      string(MAKE_C_IDENTIFIER "entry_${type}" function)
      string(REGEX REPLACE "_+" "_" function ${function})
      file(CONFIGURE OUTPUT ${folder}/${function}.cc CONTENT [[
#include "crkfr/crkfr.h"
#include "crkfr/equations/@header@.h"

namespace crkfr {
SystemEntry @function@() { return entry_for<@type@>(); }
}  // namespace crkfr
]] @ONLY)
      string(APPEND declarations "SystemEntry ${function}();\n")
      string(APPEND calls "crkfr::${function}(), ")
      list(APPEND files ${folder}/${function}.cc)
    endforeach()
  endforeach()
  configure_file(${PROJECT_SOURCE_DIR}/source/main.cc.in ${folder}/main.cc @ONLY)
  set(${result} ${files} PARENT_SCOPE)
endfunction()
