# Extracts the library's checker, and compiles it with the OCaml beside this file into one object, OUTPUT.
# Which modules there are is known only after extraction, so this is a script of the build and not a set of targets.
cmake_minimum_required(VERSION 3.22)

set(folder ${OUTPUT}.sources)
function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${folder} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

file(REMOVE_RECURSE ${folder})
file(GLOB own RELATIVE ${CMAKE_CURRENT_LIST_DIR} ${CMAKE_CURRENT_LIST_DIR}/*.ml)
foreach(name Extract.v ${own})
  file(COPY ${CMAKE_CURRENT_LIST_DIR}/${name} DESTINATION ${folder})
endforeach()
run(${COQC} -q -noglob -Q ${LIBRARY} Fpcert Extract.v)

file(GLOB sources RELATIVE ${folder} ${folder}/*.ml ${folder}/*.mli)
execute_process(COMMAND ${OCAMLDEP} -sort ${sources} WORKING_DIRECTORY ${folder} OUTPUT_VARIABLE sorted
                COMMAND_ERROR_IS_FATAL ANY)
separate_arguments(sorted UNIX_COMMAND "${sorted}")
# Extracted code is full of unused names, so only a match that misses a case is reported.
run(${OCAMLOPT} -w -a+8 -inline 100 -output-obj -o ${OUTPUT} ${sorted})
