# The generator is not trusted, and shares no code with the checker: it does not link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(fpcert_generator STATIC ${sources})
target_link_libraries(fpcert_generator PUBLIC fpcert_libraries)

# The front ends mostly wait for Clang. Optimising them further would only slow the build.
list(FILTER sources INCLUDE REGEX "/generator/(c|infix|translation)/[^/]*$")
set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
