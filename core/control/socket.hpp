#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/base/files.hpp"

/// The transport between a game and the `hdrlift` command. No call here blocks, and any thread may make them.
///
/// Sockets have abstract names, because Steam's container shares the network namespace with the desktop but
/// not always XDG_RUNTIME_DIR or process ids. Such names have no permissions, so both ends check the other's
/// user. Games and commands meet only when their HDRLIFT_GROUP is the same.
namespace hdrlift {

/// A name that starts with `prefix`, which ends in a slash, and that no other socket has.
std::string unique_name(const std::string& prefix);
/// The id of the process that made such a name, in that process's own namespace.
int listeners_own_pid(const std::string& name);
/// Throws Error.
FileDescriptor listen_at(const std::string& name);
/// Listens under a new name of this group. Throws Error.
FileDescriptor listen_for_commands();
/// The names under which games of this group listen, whoever owns them.
std::vector<std::string> listening_names();
/// No descriptor when nothing listens there.
FileDescriptor connect_to(const std::string& name);

/// The process at the other end, by its id in the caller's namespace, or 0 when it has none there. Nothing
/// when it belongs to another user.
std::optional<pid_t> own_peer(const FileDescriptor& socket);

/// Sends the parts as one message. It travels in a memory file, so a picture takes no more waiting than a
/// word. Throws Error.
void send_message(const FileDescriptor& socket, const std::vector<std::string_view>& parts);
/// Nothing when the other end has gone. Throws Error for anything but a message of up to `limit_bytes`.
std::optional<std::string> receive_message(const FileDescriptor& socket, size_t limit_bytes);

}  // namespace hdrlift
