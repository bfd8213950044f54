# Boost.Beast is only headers, and the QR library is linked in where the system has it as an archive.
hdrlift_require_header(boost/beast/http.hpp)
hdrlift_require_header(qrcodegen/qrcodegen.hpp)
find_library(HDRLIFT_QRCODEGEN NAMES libqrcodegencpp.a qrcodegencpp REQUIRED)
target_link_libraries(hdrlift_tools PRIVATE ${HDRLIFT_QRCODEGEN})

# The page's files become string literals.
set(page ${CMAKE_CURRENT_LIST_DIR}/page)
file(GLOB page_files CONFIGURE_DEPENDS ${page}/*.html ${page}/*.css ${page}/*.js ${page}/*.svg)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${page_files})
set(page_entries "")
foreach(file ${page_files})
  cmake_path(GET file FILENAME name)
  file(READ ${file} content)
  string(APPEND page_entries "{\"${name}\", R\"page(${content})page\"},\n")
endforeach()
set(embedded ${PROJECT_BINARY_DIR}/generated/page_files.cpp)
configure_file(${CMAKE_CURRENT_LIST_DIR}/page_files.cpp.in ${embedded} @ONLY)
target_sources(hdrlift_tools PRIVATE ${embedded})

install(FILES ${CMAKE_CURRENT_LIST_DIR}/hdrlift.desktop DESTINATION share/applications)
install(FILES ${page}/icon.svg DESTINATION share/icons/hicolor/scalable/apps RENAME hdrlift.svg)
