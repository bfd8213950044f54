# Compiler settings, and the shape that every target shares.
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# Vulkan structs are filled by designated initializers, which zero the fields they leave out.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffunction-sections -fdata-sections)
add_compile_definitions(_FILE_OFFSET_BITS=64)
add_link_options(LINKER:--gc-sections LINKER:--as-needed)
if(HDRLIFT_WERROR)
  add_compile_options(-Werror)
endif()
if(HDRLIFT_UNITY AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC takes the files of a unit for headers.
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Wno-subobject-linkage>)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # At -O3, GCC 12 sees an overlap in adding a literal to a string.
  add_compile_options(-Wno-restrict)
endif()
if(HDRLIFT_SANITIZE)
  # Unoptimised, it compiles in less than half the time, and nothing that is worth checking is dropped.
  add_compile_options(-fsanitize=${HDRLIFT_SANITIZE} -fno-sanitize-recover=all -O0 -g1)
  add_link_options(-fsanitize=${HDRLIFT_SANITIZE})
endif()
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)

find_package(Threads REQUIRED)

# Fails with the way out when a header that the build needs is missing.
function(hdrlift_require_header header)
  string(MAKE_C_IDENTIFIER "HDRLIFT_${header}" variable)
  find_path(${variable} ${header})
  if(NOT ${variable})
    message(FATAL_ERROR "${header} was not found. Run scripts/deps to install what the build needs.")
  endif()
  if(NOT ${variable} STREQUAL "/usr/include")
    include_directories(SYSTEM ${${variable}})
  endif()
endfunction()

# hdrlift_library(NAME FOLDER [LIBRARY...]): the static library hdrlift_NAME, from the sources under FOLDER.
function(hdrlift_library name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(hdrlift_${name} STATIC ${sources})
  target_link_libraries(hdrlift_${name} PUBLIC ${ARGN})
endfunction()

# Links the C++ runtime into TARGET. The sanitizers intercept the shared one, so their builds keep that.
function(hdrlift_self_contained target)
  if(NOT HDRLIFT_SANITIZE)
    target_link_options(${target} PRIVATE -static-libstdc++ -static-libgcc)
  endif()
endfunction()
