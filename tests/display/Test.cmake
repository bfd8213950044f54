# The tests play the game and the compositor, and link libwayland as those do.
target_link_libraries(${target} PRIVATE wayland-client wayland-server)
add_dependencies(${target} hdrlift)
