# Generated sources of hdrlift_display: the Wayland protocols, and the shipped display database.
find_program(HDRLIFT_WAYLAND_SCANNER wayland-scanner)
find_file(HDRLIFT_WAYLAND_XML wayland.xml PATHS ${CMAKE_SYSTEM_PREFIX_PATH} PATH_SUFFIXES share/wayland)
find_path(HDRLIFT_WAYLAND_PROTOCOLS staging/color-management/color-management-v1.xml
          PATHS ${CMAKE_SYSTEM_PREFIX_PATH} PATH_SUFFIXES share/wayland-protocols)
if(NOT HDRLIFT_WAYLAND_SCANNER OR NOT HDRLIFT_WAYLAND_XML OR NOT HDRLIFT_WAYLAND_PROTOCOLS)
  message(FATAL_ERROR "wayland-scanner or wayland-protocols 1.41 was not found. "
                      "Run scripts/deps to install what the build needs.")
endif()

# They are made now, not at build time, so that the linter finds them in a tree that is only configured. The
# core protocol is among them because its tables would otherwise have to be linked from libwayland.
set(protocols ${PROJECT_BINARY_DIR}/generated/protocols)
file(MAKE_DIRECTORY ${protocols})
foreach(xml ${HDRLIFT_WAYLAND_XML}
            ${HDRLIFT_WAYLAND_PROTOCOLS}/staging/color-management/color-management-v1.xml
            ${HDRLIFT_WAYLAND_PROTOCOLS}/stable/presentation-time/presentation-time.xml
            ${HDRLIFT_WAYLAND_PROTOCOLS}/unstable/xdg-output/xdg-output-unstable-v1.xml)
  get_filename_component(name ${xml} NAME_WE)
  foreach(output "private-code;${name}.c" "client-header;${name}.h" "server-header;${name}-server.h")
    list(POP_FRONT output kind)
    execute_process(COMMAND ${HDRLIFT_WAYLAND_SCANNER} ${kind} ${xml} ${protocols}/draft
                    ERROR_QUIET COMMAND_ERROR_IS_FATAL ANY)
    file(COPY_FILE ${protocols}/draft ${protocols}/${output} ONLY_IF_DIFFERENT)
  endforeach()
  target_sources(hdrlift_display PRIVATE ${protocols}/${name}.c)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${xml})
endforeach()

# Compiled in, because a game in a container cannot see the folder that hdrlift is installed in.
set(database ${PROJECT_SOURCE_DIR}/config/displays.toml)
file(READ ${database} database_text)
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/shipped_displays.inc
     CONTENT "R\"toml(@database_text@)toml\"\n" @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${database})
