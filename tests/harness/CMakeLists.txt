# What the layer is tested with: a display beneath it, and a game above it.
set(layer_folder ${PROJECT_BINARY_DIR}/tests/share/vulkan/explicit_layer.d)
function(test_layer_manifest name target extensions)
  file(GENERATE OUTPUT ${layer_folder}/${name}.json CONTENT "{\"file_format_version\": \"1.2.0\", \"layer\": {
  \"name\": \"${name}\", \"type\": \"GLOBAL\", \"library_path\": \"$<TARGET_FILE:${target}>\",
  \"api_version\": \"1.4.303\", \"implementation_version\": \"1\", \"description\": \"For tests\",
  \"instance_extensions\": [${extensions}]}}\n")
endfunction()

# Tests link the display too, so that they and the loader share one copy of it.
file(GLOB display_sources CONFIGURE_DEPENDS display/*.cpp)
add_library(test_display_layer SHARED ${display_sources})
target_link_libraries(test_display_layer PRIVATE hdrlift_render)
set(extensions "")
foreach(extension VK_EXT_headless_surface VK_EXT_swapchain_colorspace VK_EXT_surface_maintenance1)
  list(APPEND extensions "{\"name\": \"${extension}\", \"spec_version\": \"1\"}")
endforeach()
list(JOIN extensions ", " extensions)
test_layer_manifest(VK_LAYER_TEST_display test_display_layer "${extensions}")

# Only an explicit layer can be put beneath the validation layer.
test_layer_manifest(VK_LAYER_HDRLIFT_explicit hdrlift_layer "")

# The same layer, but its allocations ask the display whether to fail.
add_library(test_faulty_layer MODULE failing_new.cpp)
target_link_libraries(test_faulty_layer PRIVATE hdrlift_layer_objects test_display_layer)
target_link_options(test_faulty_layer PRIVATE LINKER:--wrap=_Znwm LINKER:-z,nodelete
                    LINKER:--version-script=${PROJECT_SOURCE_DIR}/layer/exports.map)
test_layer_manifest(VK_LAYER_HDRLIFT_faulty test_faulty_layer "")

add_library(test_game_parts STATIC game.cpp still_scene.cpp window.cpp)
target_link_libraries(test_game_parts PUBLIC hdrlift_tools)

add_library(test_harness STATIC layer_fixture.cpp)
target_link_libraries(test_harness PUBLIC test_game_parts test_display_layer hdrlift_test_support)
add_dependencies(test_harness hdrlift_layer)

find_package(PkgConfig REQUIRED)
pkg_get_variable(protocols wayland-protocols pkgdatadir)
set(xdg_shell ${protocols}/stable/xdg-shell/xdg-shell.xml)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/xdg-shell)
add_custom_command(OUTPUT ${generated}.h ${generated}.c DEPENDS ${xdg_shell}
                   COMMAND wayland-scanner client-header ${xdg_shell} ${generated}.h
                   COMMAND wayland-scanner private-code ${xdg_shell} ${generated}.c)
add_executable(test_game test_game.cpp ${generated}.c ${generated}.h)
target_include_directories(test_game SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(test_game PRIVATE test_game_parts wayland-client)
