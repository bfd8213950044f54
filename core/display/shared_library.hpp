#pragma once

#include <dlfcn.h>

namespace hdrlift {

/// Owns a library opened at run time. A derived struct lists the functions it needs with HDRLIFT_IMPORT, and
/// any thread may call those.
class SharedLibrary {
 public:
  SharedLibrary(const char* name, int flags) : handle_(dlopen(name, RTLD_NOW | RTLD_LOCAL | flags)) {}
  SharedLibrary(const SharedLibrary&) = delete;
  SharedLibrary& operator=(const SharedLibrary&) = delete;
  ~SharedLibrary() {
    if (handle_) dlclose(handle_);
  }

  /// Whether the library was found, with every function.
  bool complete() const { return handle_ && complete_; }

 protected:
  template <typename Function>
  Function find(const char* name) {
    void* address = handle_ ? dlsym(handle_, name) : nullptr;
    complete_ = complete_ && address;
    return reinterpret_cast<Function>(address);
  }

 private:
  void* handle_;
  bool complete_ = true;
};

}  // namespace hdrlift

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a name that is being declared.
#define HDRLIFT_IMPORT(function) decltype(&::function) function = find<decltype(&::function)>(#function)
