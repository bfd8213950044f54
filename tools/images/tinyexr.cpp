// tinyexr is compiled in, so that the command needs no image library at run time. Its assertions fire on
// damaged files, where it would otherwise go on to return an error.
#ifndef NDEBUG
#define NDEBUG
#endif
#define TINYEXR_IMPLEMENTATION
#include <tinyexr.h>
