# libpng and OpenEXR are the independent readers and writers that these tests compare with.
find_package(PNG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(OPENEXR REQUIRED IMPORTED_TARGET OpenEXR)
target_link_libraries(${target} PRIVATE PNG::PNG PkgConfig::OPENEXR)
