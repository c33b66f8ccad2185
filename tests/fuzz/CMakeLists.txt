# libFuzzer targets, under AddressSanitizer and UndefinedBehaviorSanitizer. scripts/fuzz.sh builds and runs them.
if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "FPCERT_FUZZ needs Clang: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()

# Each target has its own instrumented copy of just the folders that it reaches.
function(fpcert_fuzzer name)
  list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/\\1/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  add_executable(fuzz-${name} ${name}.cpp ${sources})
  set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_compile_options(fuzz-${name} PRIVATE ${sanitizers} -O1 -gline-tables-only)
  target_link_options(fuzz-${name} PRIVATE ${sanitizers})
  target_link_libraries(fuzz-${name} PRIVATE fpcert_libraries)
endfunction()

fpcert_fuzzer(certificate checker/src)
target_include_directories(fuzz-certificate PRIVATE ${PROJECT_SOURCE_DIR}/checker/include ${PROJECT_SOURCE_DIR}/checker/src)
fpcert_fuzzer(fpcore frontend/syntax generator/program)
fpcert_fuzzer(infix frontend/infix frontend/translation frontend/syntax generator/program)
fpcert_fuzzer(project cli/project)
target_link_libraries(fuzz-project PRIVATE fpcert_cli)
