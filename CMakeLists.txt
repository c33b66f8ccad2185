cmake_minimum_required(VERSION 3.22)
project(fpcert VERSION 1.0.0 DESCRIPTION "Certified bounds on floating-point roundoff" LANGUAGES CXX)

option(FPCERT_TESTS "Build the tests, which need Catch2 to build and Coq and Clang to run" ON)
option(FPCERT_WERROR "Treat warnings as errors" OFF)
option(FPCERT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(FPCERT_STATIC "Link fpcert statically where the libraries allow it, so that it starts sooner" ON)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Without contraction the search takes the same steps, and writes the same bytes, with or without -march=native.
add_compile_options(-Wall -Wextra -Wconversion -ffp-contract=off)
if(FPCERT_WERROR)
  add_compile_options(-Werror)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options(-Wno-restrict)  # GCC 12 sees overlapping copies in `"text" + std::string`.
endif()
if(FPCERT_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

include(cmake/libraries.cmake)

add_subdirectory(checker)
add_subdirectory(generator)
add_subdirectory(coq-export)
add_subdirectory(cli)
include(cmake/packaging.cmake)

if(FPCERT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
