# The links below are the layout: a folder may use only the folders that it links. Everything here ends up
# inside the layer, so third-party code comes as headers and is compiled in.
foreach(header fmt/core.h spdlog/spdlog.h toml++/toml.h stb/stb_image_write.h nlohmann/json.hpp
               vulkan/vulkan_core.h spirv/unified1/spirv.h wayland-client-core.h)
  hdrlift_require_header(${header})
endforeach()

hdrlift_library(base base Threads::Threads ${CMAKE_DL_LIBS})
set_source_files_properties(base/version.cpp PROPERTIES COMPILE_DEFINITIONS HDRLIFT_VERSION="${PROJECT_VERSION}")
hdrlift_library(color color)
hdrlift_library(image image hdrlift_base hdrlift_color)
hdrlift_library(settings settings hdrlift_base hdrlift_color)
hdrlift_library(display display hdrlift_settings)
include(display/Sources.cmake)
hdrlift_library(gpu gpu hdrlift_image)
hdrlift_library(render render hdrlift_display hdrlift_gpu)
add_dependencies(hdrlift_render hdrlift_shaders)
hdrlift_library(control control hdrlift_display hdrlift_image)
