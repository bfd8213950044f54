#include "core/control/socket.hpp"

#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <chrono>
#include <cstring>
#include <set>

#include "core/base/error.hpp"

namespace hdrlift {
namespace {

constexpr int kBacklog = 32;
constexpr size_t kLargestSocketList = size_t{256} << 20;
/// What the kernel reports for a user that has no id in the caller's namespace.
constexpr uid_t kOverflowUser = 65534;

std::string name_prefix() {
  // FNV-1a, so that a group of any length and spelling fits in an address, alike in 32-bit and 64-bit games.
  uint64_t group = 0xcbf29ce484222325;
  for (const char letter : environment("HDRLIFT_GROUP").value_or("")) {
    group = (group ^ static_cast<uint8_t>(letter)) * 0x100000001b3;
  }
  return strf("hdrlift/{:016x}/", group);
}

/// A new socket on which `attach`, which is bind or connect, has succeeded.
FileDescriptor open_socket(const std::string& name, int (*attach)(int, const sockaddr*, socklen_t)) {
  sockaddr_un address{.sun_family = AF_UNIX};
  const size_t length =
      offsetof(sockaddr_un, sun_path) + 1 + name.copy(address.sun_path + 1, sizeof address.sun_path - 1);
  FileDescriptor result(socket(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  if (result && attach(result.get(), reinterpret_cast<const sockaddr*>(&address), length) == 0) return result;
  return FileDescriptor();
}

/// A packet of one byte, with room for one descriptor.
struct Packet {
  char byte = 0;
  iovec content{&byte, 1};
  alignas(cmsghdr) std::array<char, CMSG_LEN(sizeof(int))> control{};
  msghdr header{
      .msg_iov = &content, .msg_iovlen = 1, .msg_control = control.data(), .msg_controllen = control.size()};

  cmsghdr* rights() const { return CMSG_FIRSTHDR(&header); }
};

bool every_user_has_an_id() {
  return read_file("/proc/self/uid_map", 1 << 16).value_or("").find("4294967295") != std::string::npos;
}

}  // namespace

std::string unique_name(const std::string& prefix) {
  // Process ids repeat between containers, so the time makes the name unique.
  const auto time = std::chrono::steady_clock::now().time_since_epoch().count();
  return strf("{}{}-{:x}", prefix, getpid(), time);
}

FileDescriptor listen_for_commands() {
  return listen_at(unique_name(name_prefix()));
}

FileDescriptor listen_at(const std::string& name) {
  FileDescriptor listener = open_socket(name, bind);
  if (!listener || listen(listener.get(), kBacklog) != 0) {
    throw Error("cannot open the control socket: {}", system_message(errno));
  }
  return listener;
}

std::vector<std::string> listening_names() {
  const auto list = read_file("/proc/self/net/unix", kLargestSocketList);
  if (!list) throw Error("cannot look for games, because /proc is not mounted");
  const std::string marker = " @" + name_prefix();
  std::set<std::string> names;
  for (const std::string& line : split(*list, '\n')) {
    if (const size_t at = line.find(marker); at != std::string::npos) names.insert(line.substr(at + 2));
  }
  return {names.begin(), names.end()};
}

int listeners_own_pid(const std::string& name) {
  int pid = 0;
  std::from_chars(name.data() + name.rfind('/') + 1, name.data() + name.size(), pid);
  return pid;
}

FileDescriptor connect_to(const std::string& name) {
  return open_socket(name, connect);
}

std::optional<pid_t> own_peer(const FileDescriptor& socket) {
  ucred peer{};
  socklen_t size = sizeof peer;
  if (getsockopt(socket.get(), SOL_SOCKET, SO_PEERCRED, &peer, &size) != 0) return std::nullopt;
  if (peer.uid != geteuid() || (peer.uid == kOverflowUser && !every_user_has_an_id())) return std::nullopt;
  return peer.pid;
}

void send_message(const FileDescriptor& socket, const std::vector<std::string_view>& parts) {
  const auto failure = [] { return Error("cannot send a message: {}", system_message(errno)); };
  const FileDescriptor file(memfd_create("hdrlift-message", MFD_CLOEXEC));
  if (!file) throw failure();
  for (std::string_view part : parts) {
    while (!part.empty()) {
      const ssize_t count = TEMP_FAILURE_RETRY(write(file.get(), part.data(), part.size()));
      if (count < 0) throw failure();
      part.remove_prefix(count);
    }
  }
  Packet packet;
  *packet.rights() = {.cmsg_len = CMSG_LEN(sizeof(int)), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
  const int descriptor = file.get();
  std::memcpy(CMSG_DATA(packet.rights()), &descriptor, sizeof descriptor);
  // Without MSG_NOSIGNAL, a command that has gone would end the game with SIGPIPE.
  if (sendmsg(socket.get(), &packet.header, MSG_NOSIGNAL) < 0) throw failure();
}

std::optional<std::string> receive_message(const FileDescriptor& socket, size_t limit_bytes) {
  Packet packet;
  if (recvmsg(socket.get(), &packet.header, MSG_CMSG_CLOEXEC) <= 0) return std::nullopt;
  int descriptor = -1;
  if (packet.rights() && packet.rights()->cmsg_type == SCM_RIGHTS) {
    std::memcpy(&descriptor, CMSG_DATA(packet.rights()), sizeof descriptor);
  }
  const FileDescriptor file(descriptor);
  struct stat status {};
  if (fstat(file.get(), &status) != 0 || !S_ISREG(status.st_mode)) throw Error("not a message of hdrlift's");
  if (static_cast<uint64_t>(status.st_size) > limit_bytes) {
    throw Error("the message is larger than the limit of {} bytes", limit_bytes);
  }
  std::string message(status.st_size, '\0');
  for (size_t done = 0; done < message.size();) {
    const ssize_t count = TEMP_FAILURE_RETRY(pread(file.get(), &message[done], message.size() - done, done));
    if (count <= 0) throw Error("the message is cut short");
    done += count;
  }
  return message;
}

}  // namespace hdrlift
