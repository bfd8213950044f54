find_package(GTest REQUIRED)
include(GoogleTest)
# Unoptimised test code compiles in half the time; the code under test stays optimised.
add_compile_options(-O0)

hdrlift_library(test_support support hdrlift_tools GTest::gtest)
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "HDRLIFT_SOURCE_DIR=\"${PROJECT_SOURCE_DIR}\";HDRLIFT_BUILD_DIR=\"${PROJECT_BINARY_DIR}\"")
add_subdirectory(harness)

# Each folder with *_test.cpp files is one program, test_FOLDER, and its tests carry the label FOLDER.
# A file Test.cmake in the folder may add to ${target}.
file(GLOB test_sources CONFIGURE_DEPENDS */*_test.cpp)
set(folders "")
foreach(source ${test_sources})
  get_filename_component(folder ${source} DIRECTORY)
  list(APPEND folders ${folder})
endforeach()
list(REMOVE_DUPLICATES folders)
foreach(folder ${folders})
  get_filename_component(area ${folder} NAME)
  set(target test_${area})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE hdrlift_test_support)
  include(${folder}/Test.cmake OPTIONAL)
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
                       PROPERTIES LABELS ${area} TIMEOUT 900)
endforeach()
