#pragma once

#include <stdexcept>

#include "core/base/text.hpp"

namespace hdrlift {

/// A failure whose message is written for the user: it names the cause and, where there is one, the way out.
class Error : public std::runtime_error {
 public:
  template <typename... Args>
  explicit Error(fmt::format_string<Args...> pattern, Args&&... arguments)
      : std::runtime_error(strf(pattern, std::forward<Args>(arguments)...)) {}
};

}  // namespace hdrlift
