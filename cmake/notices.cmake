# cpack runs this on the staged files. It adds the notice of each library that is in the programs, which is the
# copyright file of the Debian package that the library came from, and an index of them named `copyright`.
cmake_policy(VERSION 3.22)

# The system's archives and start-up objects that a linker's map names, used or not. Our own have relative paths.
function(fpcert_linked_files map result)
  set(system_file "(^|[ \t])/[^ \t()]+\\.[ao](\\(|$)")
  file(STRINGS "${map}" lines REGEX "${system_file}")
  list(TRANSFORM lines REPLACE "^(.*[ \t])?(/[^ \t()]+\\.[ao])(\\(.*)?$" "\\2")
  list(REMOVE_DUPLICATES lines)
  set(${result} ${lines} PARENT_SCOPE)
endfunction()

# Empty if no package owns the file, or if the package's copyright file is not installed.
function(fpcert_package_with_notice file result)
  execute_process(COMMAND dpkg-query --search "${file}" OUTPUT_VARIABLE owner ERROR_QUIET)
  string(REGEX MATCH "^[a-z0-9.+-]+" package "${owner}")
  if(NOT EXISTS "/usr/share/doc/${package}/copyright")
    set(package "")
  endif()
  set(${result} "${package}" PARENT_SCOPE)
endfunction()

# Follows links, and gives the copy the usual permissions whatever the umask.
function(fpcert_copy_text from to)
  configure_file("${from}" "${to}" COPYONLY NO_SOURCE_PERMISSIONS)
endfunction()

# Copies a package's copyright file, and the licences that it cites instead of quoting them.
function(fpcert_copy_notice package folder)
  set(notice "/usr/share/doc/${package}/copyright")
  fpcert_copy_text("${notice}" "${folder}/${package}")
  file(READ "${notice}" text)
  string(REGEX MATCHALL "common-licenses/[A-Za-z0-9.-]*[A-Za-z0-9]" licences "${text}")
  list(REMOVE_DUPLICATES licences)
  foreach(licence ${licences})
    if(EXISTS "/usr/share/${licence}")
      fpcert_copy_text("/usr/share/${licence}" "${folder}/${licence}")
    endif()
  endforeach()
endfunction()

function(fpcert_add_notices documents)
  fpcert_linked_files("${CPACK_FPCERT_MAPS}/fpcert.map" in_fpcert)
  fpcert_linked_files("${CPACK_FPCERT_MAPS}/fpcert-check.map" in_checker)
  set(packages "")
  set(unknown "")
  foreach(file ${in_fpcert} ${in_checker} ${CPACK_FPCERT_HEADERS})
    file(REAL_PATH "${file}" file)
    cmake_path(GET file FILENAME name)
    fpcert_package_with_notice("${file}" package)
    if(package)
      list(APPEND packages ${package})
      list(APPEND files_of_${package} ${name})
    else()
      list(APPEND unknown ${name})
    endif()
  endforeach()
  list(REMOVE_DUPLICATES packages)
  list(SORT packages)

  set(index "\
fpcert's programs are built with the libraries below. This file grants no licence to fpcert itself.
Before you pass the programs on, read \"Passing binaries on\" in docs/install.md.
The licences that the notices cite are in notices/common-licenses.
")
  file(MAKE_DIRECTORY "${documents}/notices/common-licenses")
  foreach(package ${packages})
    fpcert_copy_notice(${package} "${documents}/notices")
    execute_process(COMMAND dpkg-query --show [[--showformat=${source:Package} ${source:Version}\n]] ${package}
                    OUTPUT_VARIABLE source COMMAND_ERROR_IS_FATAL ANY)
    string(REGEX MATCH "^[^\n]*" source "${source}")  # There is a line for each architecture.
    list(REMOVE_DUPLICATES files_of_${package})
    list(JOIN files_of_${package} " " names)
    string(APPEND index "\nFiles: ${names}\nDebian source: ${source}\nNotice: notices/${package}\n")
  endforeach()
  if(unknown)
    list(REMOVE_DUPLICATES unknown)
    list(JOIN unknown " " names)
    set(warning "No notice was found for these files, so add theirs before you pass the package on: ${names}")
    message(WARNING "${warning}")
    string(APPEND index "\n${warning}\n")
  endif()
  file(WRITE "${documents}/copyright" "${index}")

  set(readable OWNER_READ OWNER_WRITE GROUP_READ WORLD_READ)
  file(CHMOD "${documents}/copyright" PERMISSIONS ${readable})
  file(CHMOD "${documents}/notices" "${documents}/notices/common-licenses"
       PERMISSIONS ${readable} OWNER_EXECUTE GROUP_EXECUTE WORLD_EXECUTE)
endfunction()

cmake_path(ABSOLUTE_PATH CPACK_FPCERT_DOCDIR BASE_DIRECTORY "${CPACK_PACKAGING_INSTALL_PREFIX}/" OUTPUT_VARIABLE documents)
fpcert_add_notices("${CPACK_TEMPORARY_DIRECTORY}${documents}")
