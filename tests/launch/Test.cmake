add_dependencies(${target} hdrlift hdrlift_layer)
