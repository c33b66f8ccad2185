# The fpcert command. Everything but main() is a library, which the tests link.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
add_library(fpcert_cli STATIC ${sources})
target_link_libraries(fpcert_cli PUBLIC fpcert_generator fpcert_checker fpcert_version $<TARGET_NAME_IF_EXISTS:fpcert_coq_export>)
# This code runs once, so it is quickest when it is smallest.
target_compile_options(fpcert_cli PRIVATE $<$<CONFIG:Release>:-Os>)
fpcert_compile_by_folder(fpcert_cli)
# CLI11 is slow to compile, so its users are a unit of their own.
set_source_files_properties(arguments.cpp options.cpp PROPERTIES UNITY_GROUP arguments)
target_compile_definitions(fpcert_cli PRIVATE FPCERT_VERSION="${PROJECT_VERSION}")

add_executable(fpcert main.cpp)
target_link_libraries(fpcert PRIVATE fpcert_cli ${FPCERT_STATIC_LINK})
