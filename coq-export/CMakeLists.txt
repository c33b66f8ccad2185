# The writer of Coq scripts, which needs no Coq, and the Coq library that the scripts load, which is built if it can be.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(fpcert_coq_export STATIC ${sources})
target_link_libraries(fpcert_coq_export PUBLIC fpcert_checker fpcert_libraries)
target_include_directories(fpcert_coq_export PUBLIC ${PROJECT_SOURCE_DIR})
fpcert_compile_by_folder(fpcert_coq_export)

option(FPCERT_COQ "Build the Coq library if Coq, Flocq, Bignums, Coquelicot and Interval are installed" ON)
if(NOT FPCERT_COQ)
  return()
endif()
find_program(FPCERT_COQC coqc)
set(FPCERT_COQ_VERSIONS 8.16 CACHE STRING "The versions of Coq with which to build the library")
if(FPCERT_COQC)
  execute_process(COMMAND ${FPCERT_COQC} -print-version OUTPUT_VARIABLE coq_version ERROR_QUIET)
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" coq_version "${coq_version}")
  if(NOT coq_version IN_LIST FPCERT_COQ_VERSIONS)
    message(WARNING "The Coq library is left out: it supports Coq ${FPCERT_COQ_VERSIONS}, and this is ${coq_version}. "
                    "To try it anyway, add -DFPCERT_COQ_VERSIONS=${coq_version}")
    return()
  endif()
endif()
if(FPCERT_COQC AND NOT FPCERT_COQ_COMPLETE)
  file(WRITE ${CMAKE_CURRENT_BINARY_DIR}/Probe.v
       "Require Flocq.Version Bignums.BigNumPrelude Coquelicot.Rcomplements Interval.Missing.Stdlib.\n")
  execute_process(COMMAND ${FPCERT_COQC} -q Probe.v WORKING_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}
                  RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(status EQUAL 0)
    set(FPCERT_COQ_COMPLETE ON CACHE INTERNAL "coqc finds Flocq, Bignums, Coquelicot and Interval")
  endif()
endif()
if(NOT FPCERT_COQ_COMPLETE)
  message(STATUS "Coq, Flocq, Bignums, Coquelicot or Interval is missing, so the Coq library is not built: "
                 "run `scripts/setup.sh test`")
  return()
endif()

# The build tree has the layout of an installation, so `fpcert coq` finds the library from its own place in both.
set(place share/coq/Fpcert)
set(library ${PROJECT_BINARY_DIR}/${place})
file(MAKE_DIRECTORY ${library})
# The sources' folders are no part of the modules' names, on which users' scripts rely: model/Form.v is Fpcert.Form.
file(GLOB_RECURSE theories CONFIGURE_DEPENDS theories/*.v)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${theories})
set(objects "")
foreach(theory ${theories})
  get_filename_component(name ${theory} NAME_WE)
  file(READ ${theory} text)
  string(REGEX MATCHALL "From Fpcert Require [^.]*" needed "${text}")
  string(REGEX MATCHALL "[A-Za-z0-9_]+" needed "${needed}")
  list(REMOVE_ITEM needed From Fpcert Require Import Export)
  list(TRANSFORM needed PREPEND ${library}/)
  list(TRANSFORM needed APPEND .vo)
  add_custom_command(OUTPUT ${library}/${name}.vo
    COMMAND ${CMAKE_COMMAND} -E copy ${theory} ${name}.v
    COMMAND ${FPCERT_COQC} -q -noglob -Q . Fpcert ${name}.v
    DEPENDS ${theory} ${needed} WORKING_DIRECTORY ${library} COMMENT "Checking ${name}.v" VERBATIM)
  list(APPEND objects ${library}/${name}.vo)
endforeach()
add_custom_target(fpcert_coq_library ALL DEPENDS ${objects})

install(FILES ${theories} ${objects} DESTINATION ${place})
# coqc searches ~/.local/share/coq by itself. For the whole system, a link puts the library among Coq's own.
execute_process(COMMAND ${FPCERT_COQC} -where OUTPUT_VARIABLE coq_home OUTPUT_STRIP_TRAILING_WHITESPACE)
install(CODE "set(library \"\${CMAKE_INSTALL_PREFIX}/${place}\")
              set(searched \"\$ENV{DESTDIR}${coq_home}/user-contrib\")")
install(CODE [[
  if(CMAKE_INSTALL_PREFIX MATCHES "^/usr(/local)?/?$")
    execute_process(COMMAND "${CMAKE_COMMAND}" -E make_directory "${searched}" ERROR_QUIET)
    file(CREATE_LINK "${library}" "${searched}/Fpcert" RESULT status SYMBOLIC)
    if(NOT status EQUAL 0)
      message(STATUS "No link in ${searched}, so coqc needs the -Q option that `fpcert coq` prints")
    endif()
  endif()
]])

add_subdirectory(verified)
