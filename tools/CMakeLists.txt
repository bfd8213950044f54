find_package(Vulkan REQUIRED)
hdrlift_require_header(CLI/CLI.hpp)

# Each commands/NAME.cpp defines NAME_commands(); this list is how main finds them.
file(GLOB command_sources CONFIGURE_DEPENDS commands/*.cpp)
set(command_list "")
foreach(source ${command_sources})
  get_filename_component(name ${source} NAME_WE)
  string(APPEND command_list "HDRLIFT_COMMANDS(${name}_commands)\n")
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/generated/command_list.inc CONTENT "${command_list}")

# Everything but main is a library, so that the tests can link it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.cpp)
add_library(hdrlift_tools STATIC ${sources})
target_link_libraries(hdrlift_tools PUBLIC hdrlift_render hdrlift_control Vulkan::Vulkan)
include(images/Sources.cmake)
include(report/Sources.cmake)
include(tune/Sources.cmake)

add_executable(hdrlift main.cpp)
target_link_libraries(hdrlift PRIVATE hdrlift_tools)
hdrlift_self_contained(hdrlift)
install(TARGETS hdrlift)
include(manual/Install.cmake)
