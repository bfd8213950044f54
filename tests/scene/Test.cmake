target_link_libraries(${target} PRIVATE GTest::gmock)
# These tests draw hundreds of frames, which takes longer unoptimised than optimising them does.
target_compile_options(${target} PRIVATE -O1)
add_dependencies(${target} hdrlift)
