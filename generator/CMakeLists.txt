# The generator is not trusted, and shares no code with the checker: it does not link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(fpcert_generator STATIC ${sources})
target_link_libraries(fpcert_generator PUBLIC fpcert_libraries)
fpcert_compile_by_folder(fpcert_generator)
