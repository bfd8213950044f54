#pragma once

#include <initializer_list>

#include "core/base/error.hpp"
#include "core/display/shared_library.hpp"

namespace hdrlift {

/// A format's library, opened when a file needs it, so that the command starts on a system that lacks it.
class CodecLibrary : public SharedLibrary {
 public:
  /// `sonames` are those whose ABI the caller knows, newest first. `packages` completes "install ...".
  CodecLibrary(std::initializer_list<const char*> sonames, const char* purpose, const char* packages)
      : SharedLibrary(first_present(sonames), RTLD_NODELETE), purpose_(purpose), packages_(packages) {}

  std::string missing_message() const {
    return strf("{} needs a library that is missing; install {}", purpose_, packages_);
  }
  void require() const {
    if (!complete()) throw Error("{}", missing_message());
  }

 private:
  static const char* first_present(std::initializer_list<const char*> sonames) {
    for (const char* soname : sonames) {
      if (SharedLibrary(soname, RTLD_NODELETE).complete()) return soname;
    }
    return *sonames.begin();
  }

  const char* purpose_;
  const char* packages_;
};

}  // namespace hdrlift
