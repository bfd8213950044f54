#include "tools/tune/guard.hpp"

#include <unistd.h>

#include <array>

#include "tools/tune/network.hpp"

namespace hdrlift::tune {
namespace {

/// Takes as long wherever the first difference is.
bool starts_with_secret(std::string_view path, std::string_view prefix) {
  if (path.size() < prefix.size()) return false;
  int difference = 0;
  for (size_t index = 0; index < prefix.size(); ++index) difference |= path[index] ^ prefix[index];
  return difference == 0;
}

/// No name but localhost is taken, since a web site can make its own name lead here.
bool is_own_host(std::string host, const sockaddr_in& local) {
  if (host.find(':') == std::string::npos) host += ":80";
  return host == host_and_port(local) || lower(host) == strf("localhost:{}", ntohs(local.sin_port));
}

}  // namespace

Guard::Guard() : prefix_("/") {
  std::array<uint8_t, 16> secret{};
  if (getentropy(secret.data(), secret.size()) != 0)
    throw Error("cannot make up a secret: {}", system_message(errno));
  for (const uint8_t byte : secret) prefix_ += strf("{:02x}", byte);
  prefix_ += '/';
}

std::string Guard::address(const std::string& host, uint16_t port) const {
  return strf("http://{}:{}{}", host, port, prefix_);
}

void Guard::check(const HttpRequest& request) const {
  const auto host = request.fields.find("host");
  if (host == request.fields.end() || !is_own_host(host->second, request.ends.local))
    throw Refusal(403,
                  "this page is not served under that name; use the address that `hdrlift tune` printed");
  const auto origin = request.fields.find("origin");
  if (origin != request.fields.end() && origin->second != "http://" + host->second)
    throw Refusal(403, "other sites may not use this page");
  if (!starts_with_secret(request.path, prefix_))
    throw Refusal(403, "use the whole address that `hdrlift tune` printed; it is new at each start");
  // Every user can read the secret in the command line of the browser.
  if (is_from_another_user(request.ends)) throw Refusal(403, "this page belongs to another user");
}

}  // namespace hdrlift::tune
