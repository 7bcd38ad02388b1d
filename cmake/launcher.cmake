# Writes the words that start a program on several ranks, up to the count, to the file 'launcher' in
# the build folder. The scripts and tests read it.

execute_process(COMMAND ${MPIEXEC_EXECUTABLE} --version OUTPUT_VARIABLE version ERROR_QUIET)
set(words ${MPIEXEC_EXECUTABLE})
# Other launchers allow more ranks than cores, and bind none, without being told.
if(version MATCHES "\\((Open MPI|OpenRTE)\\) ([0-9]+)")
  list(APPEND words --oversubscribe --bind-to none)
  if(CMAKE_MATCH_2 LESS 5)
    list(APPEND words --quiet)
  endif()
endif()
list(APPEND words ${MPIEXEC_PREFLAGS} ${MPIEXEC_NUMPROC_FLAG})
list(JOIN words "\n" lines)
file(WRITE ${PROJECT_BINARY_DIR}/launcher "${lines}\n")
