# What `cmake --install` installs, and the Debian package that `cpack` makes of it. The Coq library has its own rules.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS fpcert fpcert-check)
install(FILES docs/man/fpcert.1 docs/man/fpcert-check.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
# The layout is the repository's, so that links between the pages still work.
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN man EXCLUDE)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(DIRECTORY certs DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)

# The CMake package only runs a program, so it suits a project for any architecture, and belongs under share/.
set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/fpcert)
configure_package_config_file(cmake/fpcert-config.cmake.in package/fpcert-config.cmake
  INSTALL_DESTINATION ${package_folder} PATH_VARS CMAKE_INSTALL_BINDIR
  NO_SET_AND_CHECK_MACRO NO_CHECK_REQUIRED_COMPONENTS_MACRO)
write_basic_package_version_file(package/fpcert-config-version.cmake COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)
install(FILES ${PROJECT_BINARY_DIR}/package/fpcert-config.cmake ${PROJECT_BINARY_DIR}/package/fpcert-config-version.cmake
  DESTINATION ${package_folder})

# notices.cmake adds the libraries' notices to a package. It learns what was linked from the linker's maps.
foreach(program fpcert fpcert-check)
  target_link_options(${program} PRIVATE "LINKER:-Map=${PROJECT_BINARY_DIR}/package/${program}.map")
endforeach()
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/notices.cmake)
set(CPACK_FPCERT_MAPS ${PROJECT_BINARY_DIR}/package)
set(CPACK_FPCERT_DOCDIR ${CMAKE_INSTALL_DOCDIR})
get_property(CPACK_FPCERT_HEADERS GLOBAL PROPERTY FPCERT_HEADERS)

set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_VENDOR "The fpcert project")
set(CPACK_PACKAGE_CONTACT "The fpcert project")
set(CPACK_PACKAGE_DESCRIPTION "\
fpcert proves a bound on the roundoff error of a floating-point program and
writes a certificate, which a small independent checker verifies.

Clang is needed only to read C, and Coq only to compile exported theorems.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
# Depends is read off the executables: nothing if they are static, and each shared library if they are not.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "clang, coq, libcoq-flocq, libcoq-bignums, libcoq-coquelicot, libcoq-interval")
# Whatever the umask of the one who builds the package.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
include(CPack)
