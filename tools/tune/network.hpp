#pragma once

#include <string>
#include <vector>

#include "tools/tune/http.hpp"

/// What the kernel knows of addresses and connections. Nothing here sends a packet.
namespace hdrlift::tune {

/// "192.168.1.7:8080".
std::string host_and_port(const sockaddr_in& address);

/// This computer's IPv4 addresses, without loopback. Those that a phone is likely to reach come first.
std::vector<std::string> lan_addresses();

/// Whether the other end is a program of another user of this computer, apart from root. False where the
/// kernel does not say.
bool is_from_another_user(const Ends& ends);

}  // namespace hdrlift::tune
