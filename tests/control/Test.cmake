add_dependencies(${target} hdrlift)
