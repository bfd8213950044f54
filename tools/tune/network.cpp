#include "tools/tune/network.hpp"

#include <arpa/inet.h>
#include <ifaddrs.h>
#include <linux/inet_diag.h>
#include <linux/netlink.h>
#include <linux/sock_diag.h>
#include <net/if.h>
#include <unistd.h>

#include <optional>

namespace hdrlift::tune {
namespace {

std::string dotted(const in_addr& address) {
  char text[INET_ADDRSTRLEN] = {};
  inet_ntop(AF_INET, &address, text, sizeof text);
  return text;
}

/// The TCP socket of this computer that joins two addresses, as sock_diag(7) describes it.
std::optional<inet_diag_msg> find_socket(const sockaddr_in& from, const sockaddr_in& to) {
  const struct {
    nlmsghdr head;
    inet_diag_req_v2 body;
  } question{{.nlmsg_len = sizeof question, .nlmsg_type = SOCK_DIAG_BY_FAMILY, .nlmsg_flags = NLM_F_REQUEST},
             {.sdiag_family = AF_INET,
              .sdiag_protocol = IPPROTO_TCP,
              .idiag_states = ~0U,
              .id = {.idiag_sport = from.sin_port,
                     .idiag_dport = to.sin_port,
                     .idiag_src = {from.sin_addr.s_addr},
                     .idiag_dst = {to.sin_addr.s_addr},
                     .idiag_cookie = {INET_DIAG_NOCOOKIE, INET_DIAG_NOCOOKIE}}}};
  struct {
    nlmsghdr head;
    inet_diag_msg body;
  } reply{};
  const FileDescriptor kernel(socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_SOCK_DIAG));
  if (!kernel || send(kernel.get(), &question, sizeof question, 0) < 0 ||
      recv(kernel.get(), &reply, sizeof reply, MSG_DONTWAIT) != sizeof reply ||
      reply.head.nlmsg_type != SOCK_DIAG_BY_FAMILY) {
    return std::nullopt;
  }
  return reply.body;
}

}  // namespace

std::string host_and_port(const sockaddr_in& address) {
  return strf("{}:{}", dotted(address.sin_addr), ntohs(address.sin_port));
}

std::vector<std::string> lan_addresses() {
  ifaddrs* list = nullptr;
  if (getifaddrs(&list) != 0) throw Error("cannot list this computer's addresses: {}", system_message(errno));
  std::vector<std::string> of_hardware;
  std::vector<std::string> of_bridges_and_tunnels;
  for (const ifaddrs* one = list; one; one = one->ifa_next) {
    if (!one->ifa_addr || one->ifa_addr->sa_family != AF_INET ||
        (one->ifa_flags & (IFF_RUNNING | IFF_LOOPBACK)) != IFF_RUNNING) {
      continue;
    }
    const bool has_device = access(strf("/sys/class/net/{}/device", one->ifa_name).c_str(), F_OK) == 0;
    (has_device ? of_hardware : of_bridges_and_tunnels)
        .push_back(dotted(reinterpret_cast<const sockaddr_in*>(one->ifa_addr)->sin_addr));
  }
  freeifaddrs(list);
  of_hardware.insert(of_hardware.end(), of_bridges_and_tunnels.begin(), of_bridges_and_tunnels.end());
  return of_hardware;
}

bool is_from_another_user(const Ends& ends) {
  const std::optional<inet_diag_msg> peer = find_socket(ends.peer, ends.local);
  // A socket that has been closed has no inode, and passes for root's.
  if (peer) return peer->idiag_inode == 0 || (peer->idiag_uid != geteuid() && peer->idiag_uid != 0);
  // One that has been reset is not found at all, by a kernel that does find the listening socket.
  const bool is_local = ntohl(ends.peer.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET ||
                        ends.peer.sin_addr.s_addr == ends.local.sin_addr.s_addr;
  return is_local && find_socket(ends.local, ends.peer);
}

}  // namespace hdrlift::tune
