math(EXPR HDRLIFT_BITS "${CMAKE_SIZEOF_VOID_P} * 8")
if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|i.86)$")
  set(HDRLIFT_ARCH ${CMAKE_SYSTEM_PROCESSOR})
elseif(HDRLIFT_BITS EQUAL 64)
  set(HDRLIFT_ARCH x86_64)
else()
  set(HDRLIFT_ARCH x86)
endif()
set(HDRLIFT_ARCH ${HDRLIFT_ARCH} PARENT_SCOPE)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(hdrlift_layer_objects OBJECT ${sources})
target_link_libraries(hdrlift_layer_objects PUBLIC hdrlift_render hdrlift_control)

# The build folder has the shape of an installation, and the manifest's path is relative, so both can move.
set(library_folder lib/hdrlift/${HDRLIFT_ARCH})
set(manifest_folder share/vulkan/implicit_layer.d)
set(manifest ${PROJECT_BINARY_DIR}/${manifest_folder}/hdrlift.${HDRLIFT_ARCH}.json)
set(HDRLIFT_LIBRARY_PATH ../../../${library_folder}/libhdrlift.so)
configure_file(${PROJECT_SOURCE_DIR}/manifests/hdrlift.json.in ${manifest} @ONLY)

add_library(hdrlift_layer MODULE)
target_link_libraries(hdrlift_layer PRIVATE hdrlift_layer_objects)
set_target_properties(hdrlift_layer PROPERTIES OUTPUT_NAME hdrlift LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${library_folder})
# The loader closes layers with each instance; nodelete keeps the code there for whatever still points at it.
target_link_options(hdrlift_layer PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map
                    LINKER:-z,nodelete LINKER:-z,defs LINKER:-Bsymbolic)
hdrlift_self_contained(hdrlift_layer)

install(TARGETS hdrlift_layer LIBRARY DESTINATION ${library_folder})
install(FILES ${manifest} DESTINATION ${manifest_folder})
