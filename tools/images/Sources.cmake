# Image libraries are linked in where the system has them as archives, because their sonames differ between
# distributions.
hdrlift_require_header(tinyexr.h)
hdrlift_require_header(jpeglib.h)
find_library(HDRLIFT_JPEG NAMES libjpeg.a jpeg REQUIRED)
find_library(HDRLIFT_ZLIB NAMES libz.a z REQUIRED)
target_link_libraries(hdrlift_tools PRIVATE ${HDRLIFT_JPEG} ${HDRLIFT_ZLIB})
# tinyexr makes unaligned reads even of good files. It decodes in a process of its own.
set_source_files_properties(images/tinyexr.cpp PROPERTIES COMPILE_OPTIONS "-fno-sanitize=all;-w")

# These are opened at run time, so the build needs only their headers.
foreach(header avif/avif.h jxl/decode.h jxrlib/JXRGlue.h lcms2.h tiffio.h webp/decode.h)
  hdrlift_require_header(${header})
endforeach()
target_include_directories(hdrlift_tools SYSTEM PRIVATE ${HDRLIFT_jxrlib_JXRGlue_h}/jxrlib)
