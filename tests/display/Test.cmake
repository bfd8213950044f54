# The tests play the game and the compositor, and link libwayland as those do.
target_link_libraries(${target} PRIVATE test_harness wayland-client wayland-server xcb)
add_dependencies(${target} hdrlift)
# Pure functions of the layer, for the cases that a game in this process cannot play.
target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/layer/swapchain/reasons.cpp ${PROJECT_SOURCE_DIR}/layer/swapchain/ownership.cpp
                                 ${PROJECT_SOURCE_DIR}/layer/swapchain/formats.cpp)

# For the calibration tests in the lab.
add_library(scripted_input MODULE ${CMAKE_CURRENT_LIST_DIR}/input/scripted_input.cpp)
target_link_libraries(scripted_input PRIVATE SDL2 ${CMAKE_DL_LIBS})
set_target_properties(scripted_input PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
