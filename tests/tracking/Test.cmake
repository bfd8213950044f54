# The layer again, with a probe where the scene stage meets the tracker. Tests link it, so that they and the
# loader share one copy. Its allocations can be made to fail, as those of test_faulty_layer.
set(compiled "")
set(corner ${PROJECT_BINARY_DIR}/generated/spirv/test_corner.inc)
foreach(shader probe/sample.comp paint.comp cost/corner.vert)
  get_filename_component(name ${shader} NAME_WE)
  set(output ${PROJECT_BINARY_DIR}/generated/spirv/test_${name}.inc)
  add_custom_command(OUTPUT ${output} DEPENDS ${folder}/${shader}
                     COMMAND ${GLSLC} --target-env=vulkan1.0 -Werror -mfmt=num -o ${output} ${folder}/${shader})
  list(APPEND compiled ${output})
endforeach()
list(REMOVE_ITEM compiled ${corner})
add_library(test_probed_layer SHARED ${folder}/probe/probe.cpp harness/failing_new.cpp ${compiled})
target_link_libraries(test_probed_layer PRIVATE hdrlift_layer_objects test_display_layer)
target_link_options(test_probed_layer PRIVATE LINKER:-z,nodelete LINKER:--wrap=_Znwm
  LINKER:--wrap=_ZN7hdrlift11SceneReader7prepareERNS_11SceneSupplyERKNS_3JobERNS_8RendererERNS_12FrameRequestE
  LINKER:--wrap=_ZN7hdrlift9make_planERKNS_9PlanInputE
  LINKER:--wrap=_ZN7hdrlift2vk5Queue6submitERK12VkSubmitInfo)
file(GENERATE OUTPUT ${PROJECT_BINARY_DIR}/tests/share/vulkan/explicit_layer.d/VK_LAYER_HDRLIFT_probed.json
     CONTENT "{\"file_format_version\": \"1.2.0\", \"layer\": {\"name\": \"VK_LAYER_HDRLIFT_probed\",
  \"type\": \"GLOBAL\", \"library_path\": \"$<TARGET_FILE:test_probed_layer>\", \"api_version\": \"1.4.303\",
  \"implementation_version\": \"1\", \"description\": \"For tests\",
  \"device_extensions\": [{\"name\": \"VK_TEST_unheard_of\", \"spec_version\": \"1\"}]}}\n")
target_link_libraries(${target} PRIVATE test_harness test_probed_layer)
target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/layer/tracking/safety_net.cpp)

# Not a test, since it measures time: scripts/compare runs it. It is built with the tests, as the lint needs its shader.
file(GLOB cost_sources CONFIGURE_DEPENDS ${folder}/cost/*.cpp)
add_executable(layer_cost ${cost_sources} ${folder}/recording.cpp ${corner})
find_file(VULKAN_CORE_HEADER vulkan/vulkan_core.h REQUIRED)
target_compile_definitions(layer_cost PRIVATE HDRLIFT_VULKAN_HEADER="${VULKAN_CORE_HEADER}")
target_compile_options(layer_cost PRIVATE -O2)
target_link_libraries(layer_cost PRIVATE test_game_parts test_display_layer)
add_dependencies(layer_cost hdrlift_layer)
