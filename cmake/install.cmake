# `cmake --install`, `find_package(crkfr)` and the Debian package.

include(CMakePackageConfigHelpers)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/crkfr)

file(RELATIVE_PATH library_from_program ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set(programs crkfr)
if(CRKFR_SINGLE)
  list(APPEND programs crkfr-single)
endif()
foreach(program IN LISTS programs)
  set_target_properties(${program} PROPERTIES INSTALL_RPATH "$ORIGIN/${library_from_program}")
  set_target_properties(${program}_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS ${program})
  install(TARGETS ${program}_library EXPORT crkfr)
endforeach()

install(PROGRAMS python/crkfr-plot TYPE BIN)
# Under /usr, Debian's Python looks here.
install(DIRECTORY python/crkfr DESTINATION lib/python3/dist-packages PATTERN __pycache__ EXCLUDE)
install(DIRECTORY include/crkfr TYPE INCLUDE)
# What scripts/package has compiled for the first cases.
install(DIRECTORY ${PROJECT_BINARY_DIR}/crkfr-systems TYPE LIB OPTIONAL
  FILE_PERMISSIONS OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ
  DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE
  PATTERN locks EXCLUDE)
install(DIRECTORY parameters examples DESTINATION ${CMAKE_INSTALL_DATADIR}/crkfr)
install(DIRECTORY doc TYPE DOC)
install(FILES README.md CHANGELOG.md LICENSE CITATION.cff TYPE DOC)

install(EXPORT crkfr NAMESPACE crkfr:: FILE crkfr-targets.cmake DESTINATION ${config_folder})
write_basic_package_version_file(crkfr-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/crkfr-config.cmake ${PROJECT_BINARY_DIR}/crkfr-config-version.cmake DESTINATION ${config_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The crkfr developers")
set(CPACK_PACKAGE_DESCRIPTION "Built for the processor type ${CRKFR_ARCH}. On an older one it refuses to start, and says so.")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION ${CPACK_PACKAGE_DESCRIPTION})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, g++, libxsimd-dev, libtrilinos-sacado-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0-serial, python3-numpy, python3-matplotlib")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "paraview, gmsh")
include(CPack)
