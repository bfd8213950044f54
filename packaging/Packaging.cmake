# The 32-bit layer, the licences, and CPack's .deb, RPM and tarball. scripts/package drives it.
option(HDRLIFT_32BIT "Also build and install the layer for 32-bit x86 games" OFF)

if(HDRLIFT_32BIT)
  include(ExternalProject)
  set(build_32 ${PROJECT_BINARY_DIR}/32-bit)
  # x87 arithmetic would round differently from the 64-bit layer.
  set(flags_32 "-m32 -msse2 -mfpmath=sse")
  ExternalProject_Add(layer_32
    SOURCE_DIR ${PROJECT_SOURCE_DIR}
    BINARY_DIR ${build_32}
    CMAKE_ARGS -DHDRLIFT_LAYER_ONLY=ON -DCMAKE_BUILD_TYPE=${CMAKE_BUILD_TYPE} -DHDRLIFT_WERROR=${HDRLIFT_WERROR}
               -DCMAKE_C_FLAGS=${flags_32} -DCMAKE_CXX_FLAGS=${flags_32}
               -DCMAKE_C_COMPILER=${CMAKE_C_COMPILER} -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
               -DCMAKE_CXX_COMPILER_LAUNCHER=${CMAKE_CXX_COMPILER_LAUNCHER}
    BUILD_ALWAYS ON
    USES_TERMINAL_BUILD ON
    INSTALL_COMMAND "")
  # It is a build of its own, which would otherwise compete with this one for every core.
  add_dependencies(layer_32 hdrlift)
  install(SCRIPT ${build_32}/cmake_install.cmake)
endif()

install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
# These are compiled in, so their notices travel with the binaries.
foreach(library cli11 fmt jpeg62-turbo qrcodegencpp spdlog stb tinyexr tomlplusplus wayland)
  install(FILES /usr/share/doc/lib${library}-dev/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR}/third-party
          RENAME ${library} OPTIONAL)
endforeach()
foreach(package nlohmann-json3-dev zlib1g-dev wayland-protocols)
  string(REGEX REPLACE "-dev$" "" library ${package})
  install(FILES /usr/share/doc/${package}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR}/third-party
          RENAME ${library} OPTIONAL)
endforeach()

execute_process(COMMAND getconf GNU_LIBC_VERSION OUTPUT_VARIABLE libc_version ERROR_QUIET)
string(REGEX MATCH "[0-9.]+" libc_version "${libc_version}")

set(CPACK_GENERATOR DEB TGZ)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_FILE_NAME hdrlift-${PROJECT_VERSION}-linux-${CMAKE_SYSTEM_PROCESSOR})
set(CPACK_PACKAGE_CONTACT "The hdrlift project")
set(CPACK_PACKAGE_DESCRIPTION "An implicit Vulkan layer, off until a game is started with HDRLIFT=1,
and the hdrlift command, which sets it up, tunes it and measures it.")
set(CPACK_PRE_BUILD_SCRIPTS ${CMAKE_CURRENT_LIST_DIR}/Stage.cmake)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
# The 32-bit layer adds nothing: a 32-bit game has its own C library and Vulkan loader already.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libc6 (>= ${libc_version}), libvulkan1")
# The command opens these when it needs them.
string(JOIN ", " CPACK_DEBIAN_PACKAGE_RECOMMENDS "mesa-vulkan-drivers | vulkan-icd" libsdl2-2.0-0 libwayland-client0
       "libavif16 | libavif15" "libjxl0.11 | libjxl0.7" "libjxr0t64 | libjxr0" libwebp7 libtiff6 liblcms2-2 xdg-utils)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS gamescope)
set(CPACK_RPM_FILE_NAME RPM-DEFAULT)
set(CPACK_RPM_PACKAGE_LICENSE MIT)
set(CPACK_RPM_PACKAGE_VENDOR ${CPACK_PACKAGE_CONTACT})
set(CPACK_RPM_PACKAGE_GROUP Amusements/Games)
set(CPACK_RPM_PACKAGE_DESCRIPTION ${CPACK_PACKAGE_DESCRIPTION})
# rpmbuild would make everyone install a 32-bit C library. Fedora and openSUSE agree on the names of files only.
set(CPACK_RPM_PACKAGE_AUTOREQPROV OFF)
set(CPACK_RPM_PACKAGE_REQUIRES "glibc >= ${libc_version}, libvulkan.so.1()(64bit)")
set(CPACK_RPM_PACKAGE_SUGGESTS "gamescope, SDL2, libavif, libjxl, jxrlib, libwebp, libtiff, lcms2")
set(CPACK_RPM_SPEC_MORE_DEFINE "%define _build_id_links none")
foreach(folder man man/man1 vulkan vulkan/implicit_layer.d bash-completion bash-completion/completions zsh
               zsh/site-functions fish fish/vendor_completions.d applications icons icons/hicolor
               icons/hicolor/scalable icons/hicolor/scalable/apps)
  list(APPEND CPACK_RPM_EXCLUDE_FROM_AUTO_FILELIST_ADDITION /usr/share/${folder})
endforeach()
include(CPack)
