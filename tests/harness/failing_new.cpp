// The linker sends the layer's calls of operator new here.
#include <new>

#include "tests/harness/display/test_display.hpp"

extern "C" void* __real__Znwm(size_t bytes);

extern "C" void* __wrap__Znwm(size_t bytes) {
  if (hdrlift::test::allocation_fails()) throw std::bad_alloc();
  return __real__Znwm(bytes);
}
