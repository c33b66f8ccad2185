# Writes the source of version(): cmake -DVERSION=1.2.0 -DOUTPUT=version.cpp -P version.cmake

# `git archive` puts the commit here, as .gitattributes tells it to.
set(commit "$Format:%H$")
set(changes "")
if(NOT commit MATCHES "^[0-9a-f]+$")
  # A copy that merely lies inside some repository is not tracked by it, and must not take its commit.
  set(git git --no-optional-locks -C ${CMAKE_CURRENT_LIST_DIR})
  execute_process(COMMAND ${git} ls-files version.cmake OUTPUT_VARIABLE tracked ERROR_QUIET)
  set(commit "")
  if(tracked)
    execute_process(COMMAND ${git} rev-parse --verify --quiet HEAD OUTPUT_VARIABLE commit ERROR_QUIET)
    execute_process(COMMAND ${git} status --porcelain --untracked-files=no OUTPUT_VARIABLE changes ERROR_QUIET)
  endif()
endif()

string(SUBSTRING "${commit}" 0 12 origin)
if(origin STREQUAL "")
  set(origin unknown)
elseif(NOT changes STREQUAL "")
  string(APPEND origin ", modified")
endif()

file(CONFIGURE OUTPUT ${OUTPUT} @ONLY CONTENT [[
#include "fpcert/version.hpp"

const char* fpcert::checker::version() { return "@VERSION@ (commit @origin@)"; }
]])
