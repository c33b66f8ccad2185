# fpcert-verified: the Coq library's checker, extracted to OCaml, behind the C++ checker's reader.
find_program(FPCERT_OCAMLOPT ocamlopt)
find_program(FPCERT_OCAMLDEP ocamldep)
if(NOT FPCERT_OCAMLOPT OR NOT FPCERT_OCAMLDEP OR CMAKE_CROSSCOMPILING)
  message(STATUS "There is no OCaml compiler for the target, so fpcert-verified is not built: run `scripts/setup.sh test`")
  return()
endif()
execute_process(COMMAND ${FPCERT_OCAMLOPT} -where OUTPUT_VARIABLE ocaml_home OUTPUT_STRIP_TRAILING_WHITESPACE)
execute_process(COMMAND ${FPCERT_OCAMLOPT} -config-var native_c_libraries OUTPUT_VARIABLE ocaml_needs)
separate_arguments(ocaml_needs UNIX_COMMAND "${ocaml_needs}")

file(GLOB ocaml_sources CONFIGURE_DEPENDS *.ml)
set(extracted ${CMAKE_CURRENT_BINARY_DIR}/extracted.o)
add_custom_command(OUTPUT ${extracted}
  COMMAND ${CMAKE_COMMAND} -DCOQC=${FPCERT_COQC} -DLIBRARY=${library} -DOCAMLOPT=${FPCERT_OCAMLOPT}
          -DOCAMLDEP=${FPCERT_OCAMLDEP} -DOUTPUT=${extracted} -P ${CMAKE_CURRENT_SOURCE_DIR}/extract.cmake
  DEPENDS extract.cmake Extract.v ${ocaml_sources} ${library}/Vocabulary.vo fpcert_coq_library
  COMMENT "Extracting the Coq library's checker" VERBATIM)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(fpcert-verified ${sources} ${extracted})
target_compile_definitions(fpcert-verified PRIVATE CAML_NAME_SPACE)
target_include_directories(fpcert-verified SYSTEM PRIVATE ${ocaml_home})
target_link_libraries(fpcert-verified PRIVATE fpcert_coq_export fpcert_version ${ocaml_home}/libasmrun.a ${ocaml_needs})
if(FPCERT_CHECK_LINKS_STATICALLY AND NOT FPCERT_SANITIZE)
  # OCaml's runtime calls dlopen only to load plugins, and there are none.
  target_link_options(fpcert-verified PRIVATE -static LINKER:--wrap=dlopen LINKER:--defsym=__wrap_dlopen=abort)
endif()

include(GNUInstallDirs)
install(TARGETS fpcert-verified)
install(FILES ${PROJECT_SOURCE_DIR}/docs/man/fpcert-verified.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
# For the package's notices: the program has OCaml's runtime, and code from Coq's standard library and from Bignums.
set_property(GLOBAL APPEND PROPERTY FPCERT_HEADERS ${ocaml_home}/libasmrun.a ${coq_home}/theories/ZArith/BinInt.vo
             ${coq_home}/user-contrib/Bignums/BigN/BigN.vo)
