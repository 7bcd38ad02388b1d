# Defines the target crkfr::crkfr.
include(${CMAKE_CURRENT_LIST_DIR}/crkfr-targets.cmake)
