# Most of a build's time goes on library headers and templates, so the sources of a folder are compiled as one unit.
# Their local names must therefore differ. CMake leaves out a source that has compile options of its own.
function(fpcert_compile_by_folder target)
  get_target_property(sources ${target} SOURCES)
  get_target_property(home ${target} SOURCE_DIR)
  foreach(source ${sources})
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${home})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME name)
    set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${name})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FPCERT_UNITY} UNITY_BUILD_MODE GROUP)
endfunction()
