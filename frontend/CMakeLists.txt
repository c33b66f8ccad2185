# The readers of FPCore, infix formulas and C. Those who certify C trust this library.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(fpcert_frontend STATIC ${sources})
target_link_libraries(fpcert_frontend PUBLIC fpcert_libraries)
fpcert_compile_by_folder(fpcert_frontend)
if(FPCERT_POSIX)
  set_property(SOURCE platform.cpp APPEND PROPERTY COMPILE_DEFINITIONS FPCERT_POSIX)
endif()
