# One Catch2 program holds every test. CTest runs it once for each file, so that all cores are used.
find_package(Catch2 QUIET)
if(NOT Catch2_FOUND)
  message(FATAL_ERROR "The tests need Catch2: run `scripts/setup.sh test`, or configure with -DFPCERT_TESTS=OFF")
endif()

# Without this program the tests that ask for a second opinion fail. A build that has no Coq library may borrow one.
if(NOT FPCERT_VERIFIED)
  set(FPCERT_VERIFIED ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/fpcert-verified)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^(fuzz|benchmarks)/")
add_executable(fpcert-tests ${sources})
target_link_libraries(fpcert-tests PRIVATE fpcert_cli Catch2::Catch2)
# The code under test is in the libraries; optimising the tests themselves costs more time than it saves.
target_compile_options(fpcert-tests PRIVATE -O0)
target_compile_definitions(fpcert-tests PRIVATE
  FPCERT_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  FPCERT_BINARY_DIR="${PROJECT_BINARY_DIR}"
  FPCERT_EXECUTABLE="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/fpcert"
  FPCERT_CHECK_EXECUTABLE="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/fpcert-check"
  FPCERT_VERIFIED_EXECUTABLE="${FPCERT_VERIFIED}")
if(FPCERT_SANITIZE)
  target_compile_definitions(fpcert-tests PRIVATE FPCERT_SANITIZED)
endif()
# Only the tests of the checker's internals see its private headers.
set(internals ${sources})
list(FILTER internals INCLUDE REGEX "^checker/.*_internals_test")
set_source_files_properties(${internals} PROPERTIES INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR}/checker/src)
fpcert_compile_by_folder(fpcert-tests)
add_dependencies(fpcert-tests fpcert fpcert-check)
if(TARGET fpcert-verified)
  add_dependencies(fpcert-tests fpcert-verified)
endif()

# Catch2 tags each case with the stem of its file.
set(stems "")
foreach(source ${sources})
  file(STRINGS ${source} cases REGEX "^(TEMPLATE_)?TEST_CASE" LIMIT_COUNT 1)
  if(cases)
    get_filename_component(stem ${source} NAME_WLE)
    list(APPEND stems ${stem})
  endif()
endforeach()
list(REMOVE_DUPLICATES stems)
set(others "")
foreach(stem ${stems})
  add_test(NAME ${stem} COMMAND fpcert-tests --filenames-as-tags "[#${stem}]~[.]")
  string(APPEND others "~[#${stem}]")
endforeach()

# Whatever the search above missed runs here, so no case is left out.
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  set(may_be_empty --allow-running-no-tests)
endif()
add_test(NAME other_cases COMMAND fpcert-tests --filenames-as-tags ${may_be_empty} "${others}~[.]")
