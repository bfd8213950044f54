# The stand-in compositor and the X server are those of the display's tests.
foreach(source fixtures live_display mock_compositor)
  target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests/display/${source}.cpp)
endforeach()
target_link_libraries(${target} PRIVATE test_harness wayland-client wayland-server xcb xcb-xtest xkbcommon)
