target_link_libraries(${target} PRIVATE test_harness rapidcheck)
add_dependencies(${target} test_faulty_layer)
