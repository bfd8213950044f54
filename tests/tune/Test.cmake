target_sources(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests/control/scripted_game.cpp)
add_dependencies(${target} hdrlift)
