# Each STAGE/NAME.comp becomes the array hdrlift::shaders::STAGE_NAME in the header "spirv/STAGE_NAME.h".
find_program(GLSLC glslc REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS */*.comp)
foreach(source ${sources})
  string(REGEX REPLACE ".*/([^/]+)/([^/]+)\\.comp$" "\\1_\\2" name ${source})
  set(spirv ${CMAKE_CURRENT_BINARY_DIR}/${name}.spv)
  set(header ${PROJECT_BINARY_DIR}/generated/spirv/${name}.h)
  add_custom_command(
    OUTPUT ${header}
    BYPRODUCTS ${spirv}
    COMMAND ${GLSLC} --target-env=vulkan1.0 -O -Werror -I ${CMAKE_CURRENT_SOURCE_DIR}
            -MD -MF ${spirv}.d -MT ${header} -o ${spirv} ${source}
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DSPIRV=${spirv} -DOUTPUT=${header}
            -P ${PROJECT_SOURCE_DIR}/cmake/EmbedShader.cmake
    DEPENDS ${source} ${PROJECT_SOURCE_DIR}/cmake/EmbedShader.cmake
    DEPFILE ${spirv}.d
    COMMENT "Compiling the shader ${name}")
  list(APPEND headers ${header})
endforeach()
add_custom_target(hdrlift_shaders DEPENDS ${headers})
