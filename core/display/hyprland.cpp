#include "core/display/hyprland.hpp"

#include <sys/socket.h>
#include <sys/un.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "core/color/transfer.hpp"

namespace hdrlift {
namespace {

constexpr timeval kHyprctlPatience{.tv_sec = 2};
constexpr size_t kLongestAnswerBytes = 1 << 20;

/// Empty when there is no answer. Hyprland closes the connection after each.
std::string hyprctl(const Path& socket_file, std::string_view request) {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (socket_file.empty() || socket_file.native().size() >= sizeof(address.sun_path)) return {};
  std::ranges::copy(socket_file.native(), address.sun_path);
  const FileDescriptor peer(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO})
    setsockopt(peer.get(), SOL_SOCKET, option, &kHyprctlPatience, sizeof(kHyprctlPatience));
  if (connect(peer.get(), reinterpret_cast<const sockaddr*>(&address), sizeof(address)) != 0 ||
      send(peer.get(), request.data(), request.size(), MSG_NOSIGNAL) < 0) {
    return {};
  }
  std::string answer;
  std::array<char, 4096> part{};
  while (answer.size() < kLongestAnswerBytes) {
    const ssize_t size = recv(peer.get(), part.data(), part.size(), 0);
    if (size > 0) answer.append(part.data(), size);
    if (size == 0 || (size < 0 && errno != EINTR)) break;
  }
  return answer;
}

double white_on(const nlohmann::json& monitor) {
  // Such a monitor is in HDR mode only for a full-screen window, and shows SDR at a brightness of its own.
  if (!monitor.value("colorManagementPreset", "hdr").starts_with("hdr")) return kReferenceWhiteNits;
  const double nits = monitor.value("sdrMaxLuminance", kHyprlandDefaultWhiteNits);
  const double gain = monitor.value("sdrBrightness", 1.0);
  // Its shader multiplies the PQ signal, not the light.
  return gain > 0 && gain != 1 ? pq_decode(std::min(pq_encode(nits) * gain, 1.0)) : nits;
}

}  // namespace

Path hyprland_socket() {
  const auto folder = environment("XDG_RUNTIME_DIR");
  const auto instance = environment("HYPRLAND_INSTANCE_SIGNATURE");
  return folder && instance ? Path(*folder) / "hypr" / *instance / ".socket.sock" : Path();
}

std::optional<double> ask_hyprland_white(const Path& socket_file, const std::string& connector) {
  try {
    std::optional<double> focused;
    for (const nlohmann::json& monitor : nlohmann::json::parse(hyprctl(socket_file, "j/monitors"))) {
      if (monitor.at("name") == connector) return white_on(monitor);
      if (!focused || monitor.value("focused", false)) focused = white_on(monitor);
    }
    return focused;
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

}  // namespace hdrlift
