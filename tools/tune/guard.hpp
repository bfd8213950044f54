#pragma once

#include <string>

#include "tools/tune/http.hpp"

namespace hdrlift::tune {

/// Decides who gets in. Every path starts with a secret, so that no cookie is needed, which a browser would
/// also send to the other servers on this host. Any thread may call it.
class Guard {
 public:
  /// Makes up a new secret. Throws Error.
  Guard();

  /// The address of the page.
  std::string address(const std::string& host, uint16_t port) const;
  /// Throws Refusal for a request without the secret, for a foreign Host or Origin, and for another user.
  void check(const HttpRequest& request) const;
  /// What follows the secret in the path of a request that has been checked.
  std::string route(const HttpRequest& request) const { return request.path.substr(prefix_.size()); }

 private:
  std::string prefix_;
};

}  // namespace hdrlift::tune
