add_dependencies(${target} hdrlift hdrlift_manual hdrlift_layer test_game scripted_input)
