# The third-party libraries of everything but the checker, as one target: fpcert_libraries.
# They are linked by name, so that -static picks their archives. FPCERT_STATIC_LINK holds what a static link needs,
# and is empty where one is not possible.

include(CheckCXXSourceCompiles)

function(fpcert_require_header header package)
  string(MAKE_C_IDENTIFIER "FPCERT_INCLUDE_${header}" variable)
  find_path(${variable} ${header})
  if(NOT ${variable})
    message(FATAL_ERROR "${header} is missing: install ${package}, or run scripts/setup.sh")
  endif()
  mark_as_advanced(${variable})
  set_property(GLOBAL APPEND PROPERTY FPCERT_HEADERS ${${variable}}/${header})  # for the package's notices
  target_include_directories(fpcert_libraries SYSTEM INTERFACE ${${variable}})
endfunction()

add_library(fpcert_libraries INTERFACE)
fpcert_require_header(gmpxx.h libgmp-dev)
fpcert_require_header(mpfr.h libmpfr-dev)
fpcert_require_header(glpk.h libglpk-dev)
fpcert_require_header(boost/spirit/home/x3.hpp libboost-dev)
fpcert_require_header(CLI/CLI.hpp libcli11-dev)
fpcert_require_header(nlohmann/json.hpp nlohmann-json3-dev)
fpcert_require_header(toml++/toml.h libtomlplusplus-dev)
fpcert_require_header(fmt/format.h libfmt-dev)
find_package(Threads REQUIRED)
target_include_directories(fpcert_libraries INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(fpcert_libraries INTERFACE glpk mpfr gmpxx gmp Threads::Threads)

# Debian has no archive of {fmt}. Version 9 is compiled here once; any other is used as headers, which builds slower.
find_package(fmt REQUIRED)
if(fmt_VERSION MATCHES "^9\\.")
  add_library(fpcert_fmt STATIC ${CMAKE_CURRENT_LIST_DIR}/fmt.cpp)
  target_include_directories(fpcert_fmt SYSTEM PRIVATE ${FPCERT_INCLUDE_fmt_format_h})
  target_link_libraries(fpcert_libraries INTERFACE fpcert_fmt)
else()
  target_link_libraries(fpcert_libraries INTERFACE fmt::fmt-header-only)
endif()

set(FPCERT_STATIC_LINK "")
if(FPCERT_STATIC AND NOT FPCERT_SANITIZE)
  set(static_link -static glpk colamd amd suitesparseconfig z mpfr gmpxx gmp)
  # GLPK calls libltdl only to load database drivers for MathProg models, which fpcert never reads.
  foreach(name close error exit init open sym)
    list(APPEND static_link -Wl,--defsym=lt_dl${name}=abort)
  endforeach()
  set(CMAKE_REQUIRED_LIBRARIES ${static_link})
  check_cxx_source_compiles([[
    #include <glpk.h>
    #include <mpfr.h>
    int main() { mpfr_free_cache(); return glp_exact(glp_create_prob(), nullptr) + glp_free_env(); }
  ]] FPCERT_CAN_LINK_STATICALLY)
  unset(CMAKE_REQUIRED_LIBRARIES)
  if(FPCERT_CAN_LINK_STATICALLY)
    set(FPCERT_STATIC_LINK ${static_link})
    # An archive must come after those that use it.
    target_link_libraries(fpcert_libraries INTERFACE colamd amd suitesparseconfig z)
  endif()
endif()
