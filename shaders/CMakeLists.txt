# Nothing is typed in both C++ and GLSL. The shaders get enums and dimensions from C++ through "shared.glsl", and
# C++ gets their blocks, bindings and specialization constants through "spirv/interface.h".
find_program(GLSLC glslc REQUIRED)
find_program(PYTHON python3 REQUIRED)
set(generated ${PROJECT_BINARY_DIR}/generated)
file(GLOB generators CONFIGURE_DEPENDS generate/*.py)

set(sharing color/tonemap.hpp color/transfer.hpp render/dimensions.hpp render/signal.hpp
            settings/expand_settings.hpp settings/output_settings.hpp)
list(TRANSFORM sharing PREPEND ${PROJECT_SOURCE_DIR}/core/)
add_custom_command(
  OUTPUT ${generated}/shared.glsl
  COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/generate/share.py ${generated}/shared.glsl ${sharing}
  DEPENDS ${sharing} ${generators})

# Each FOLDER/NAME.comp becomes the array hdrlift::shaders::FOLDER_NAME in the header "spirv/FOLDER_NAME.h".
set(compile ${GLSLC} --target-env=vulkan1.0 -Werror -I ${CMAKE_CURRENT_SOURCE_DIR} -I ${generated})
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.comp)
foreach(source ${sources})
  string(REGEX REPLACE ".*/([^/]+)/([^/]+)\\.comp$" "\\1_\\2" name ${source})
  set(spirv ${CMAKE_CURRENT_BINARY_DIR}/${name}.spv)
  # The optimizer drops names, so they are read from a second module.
  set(named ${CMAKE_CURRENT_BINARY_DIR}/${name}.named)
  set(header ${generated}/spirv/${name}.h)
  add_custom_command(
    OUTPUT ${header} ${named}
    BYPRODUCTS ${spirv}
    COMMAND ${compile} -O0 -o ${named} ${source}
    COMMAND ${compile} -O -MD -MF ${spirv}.d -MT ${header} -o ${spirv} ${source}
    COMMAND ${CMAKE_COMMAND} -DNAME=${name} -DSPIRV=${spirv} -DOUTPUT=${header}
            -P ${PROJECT_SOURCE_DIR}/cmake/EmbedShader.cmake
    DEPENDS ${source} ${generated}/shared.glsl ${PROJECT_SOURCE_DIR}/cmake/EmbedShader.cmake
    DEPFILE ${spirv}.d
    COMMENT "Compiling the shader ${name}")
  list(APPEND headers ${header})
  list(APPEND modules ${named})
endforeach()

add_custom_command(
  OUTPUT ${generated}/spirv/interface.h
  COMMAND ${PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/generate/reflect.py ${generated}/spirv/interface.h ${modules}
  DEPENDS ${modules} ${generators})
add_custom_target(hdrlift_shaders DEPENDS ${headers} ${generated}/spirv/interface.h)
