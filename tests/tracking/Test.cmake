# The layer again, with a probe where the scene stage meets the tracker. Tests link it, so that they and the
# loader share one copy. Its allocations can be made to fail, as those of test_faulty_layer.
set(compiled "")
foreach(shader probe/sample.comp paint.comp cost/corner.vert)
  get_filename_component(name ${shader} NAME_WE)
  set(output ${PROJECT_BINARY_DIR}/generated/spirv/test_${name}.inc)
  add_custom_command(OUTPUT ${output} DEPENDS ${folder}/${shader}
                     COMMAND ${GLSLC} --target-env=vulkan1.0 -Werror -mfmt=num -o ${output} ${folder}/${shader})
  list(APPEND compiled ${output})
endforeach()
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

# Not a test, since it measures time: scripts/compare runs it.
add_executable(recording_cost EXCLUDE_FROM_ALL ${folder}/cost/main.cpp ${folder}/recording.cpp)
target_compile_options(recording_cost PRIVATE -O2)
target_link_libraries(recording_cost PRIVATE test_game_parts)
add_dependencies(recording_cost test_probed_layer)
