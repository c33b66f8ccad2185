# The generator is not trusted. It asks the checker, through its public header, what a proof gives.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(fpcert_generator STATIC ${sources})
target_link_libraries(fpcert_generator PUBLIC fpcert_frontend fpcert_checker)
fpcert_compile_by_folder(fpcert_generator)
