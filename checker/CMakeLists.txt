# The trusted checker. It builds by itself: cmake -S checker -B build-checker
cmake_minimum_required(VERSION 3.22)
project(fpcert_checker VERSION 1.2.0 LANGUAGES CXX)

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
  endif()
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(fpcert_checker STATIC ${sources})
target_compile_features(fpcert_checker PUBLIC cxx_std_20)
target_compile_options(fpcert_checker PRIVATE -Wall -Wextra -Wconversion)
# GCC 12 warns wrongly inside std::string's operator+ (GCC bug 105651).
target_compile_options(fpcert_checker PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>)
target_include_directories(fpcert_checker PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
target_link_libraries(fpcert_checker PUBLIC gmpxx gmp)

# Every build looks up the commit. The one small file that holds it is rewritten only if it has changed.
set(version_file ${PROJECT_BINARY_DIR}/version.cpp)
add_custom_target(fpcert_commit BYPRODUCTS ${version_file} COMMENT "Looking up the commit" VERBATIM
  COMMAND ${CMAKE_COMMAND} -DVERSION=${PROJECT_VERSION} -DOUTPUT=${version_file} -P ${PROJECT_SOURCE_DIR}/version.cmake)
add_library(fpcert_version STATIC ${version_file})
add_dependencies(fpcert_version fpcert_commit)
target_include_directories(fpcert_version PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_compile_features(fpcert_version PUBLIC cxx_std_20)

add_executable(fpcert-check main.cpp)
target_link_libraries(fpcert-check PRIVATE fpcert_checker fpcert_version)

# Loading shared libraries takes longer than checking most certificates.
if(NOT CMAKE_CXX_FLAGS MATCHES "sanitize" AND NOT FPCERT_SANITIZE)
  include(CheckCXXSourceCompiles)
  set(CMAKE_REQUIRED_LIBRARIES -static gmpxx gmp)
  check_cxx_source_compiles("int main() {}" FPCERT_CHECK_LINKS_STATICALLY)
  if(FPCERT_CHECK_LINKS_STATICALLY)
    target_link_options(fpcert-check PRIVATE -static)
  endif()
endif()
