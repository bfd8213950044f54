# Each NAME.comp becomes the array hdrlift::shaders::NAME in the header "spirv/NAME.h".
find_program(GLSLC glslc REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.comp)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  set(spirv ${CMAKE_CURRENT_BINARY_DIR}/${name}.spv)
  set(header ${PROJECT_BINARY_DIR}/generated/spirv/${name}.h)
  add_custom_command(
    OUTPUT ${header}
    BYPRODUCTS ${spirv}
    COMMAND ${GLSLC} --target-env=vulkan1.0 -O -Werror -MD -MF ${spirv}.d -MT ${header} -o ${spirv} ${source}
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DSPIRV=${spirv} -DOUTPUT=${header}
            -P ${PROJECT_SOURCE_DIR}/cmake/EmbedShader.cmake
    DEPENDS ${source} ${PROJECT_SOURCE_DIR}/cmake/EmbedShader.cmake
    DEPFILE ${spirv}.d
    COMMENT "Compiling ${name}.comp")
  list(APPEND headers ${header})
endforeach()
add_custom_target(hdrlift_shaders DEPENDS ${headers})
