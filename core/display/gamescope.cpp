#include "core/display/gamescope.hpp"

#include <bit>

#include "core/base/files.hpp"
#include "core/base/text.hpp"
#include "core/display/x11.hpp"

namespace hdrlift {
namespace {

constexpr const char* kHdrOutput = "GAMESCOPE_HDR_OUTPUT_FEEDBACK";
constexpr const char* kSdrBrightness = "GAMESCOPE_SDR_ON_HDR_CONTENT_BRIGHTNESS";
constexpr const char* kServerId = "GAMESCOPE_XWAYLAND_SERVER_ID";
constexpr const char* kProcessId = "GAMESCOPE_PID";
constexpr const char* kWineAllowsFlip = "_WINE_ALLOW_FLIP";

/// In gaming mode a game has an X server of its own, and Steam sets the brightness on the first. gamescope
/// numbers them in a row. Null when `own` is the first.
std::unique_ptr<x11::Connection> first_server(const x11::Connection& own) {
  const uint32_t id = own.number(own.root(), kServerId).value_or(0);
  if (id == 0 || id > own.display_number()) return nullptr;
  auto first = x11::Connection::open(strf(":{}", own.display_number() - id));
  const bool same_gamescope = first && first->number(first->root(), kServerId) == 0U &&
                              first->number(first->root(), kProcessId) == own.number(own.root(), kProcessId);
  return same_gamescope ? std::move(first) : nullptr;
}

class PropertyFeedback final : public GamescopeFeedback {
 public:
  PropertyFeedback(std::unique_ptr<x11::Connection> own, uint32_t window)
      : own_(std::move(own)), first_(first_server(*own_)), window_(window) {
    own_->follow(own_->root(), {kHdrOutput, kSdrBrightness});
    if (first_) first_->follow(first_->root(), {kSdrBrightness});
    if (window_) own_->follow(window_, {kWineAllowsFlip});
  }

  bool poll() noexcept override {
    const bool own_changed = own_->poll();
    return (first_ && first_->poll()) || own_changed;
  }

  State state() const override {
    const std::optional<uint32_t> hdr = own_->number(own_->root(), kHdrOutput);
    // gamescope sets the property only once HDR has been on.
    const bool is_on = hdr ? *hdr != 0 : !own_->number(own_->root(), kServerId);
    return {.report = {.hdr = is_on, .compositor = Compositor::gamescope, .sdr_white_nits = white()},
            .offscreen = window_ && is_offscreen()};
  }

 private:
  std::optional<double> white() const {
    std::optional<uint32_t> bits = first_ ? first_->number(first_->root(), kSdrBrightness) : std::nullopt;
    if (!bits) bits = own_->number(own_->root(), kSdrBrightness);
    const float nits = std::bit_cast<float>(bits.value_or(0));
    return nits >= 1 ? std::optional<double>(nits) : std::nullopt;
  }

  /// Newer Wine marks such a window. Older Wine parks it under a hidden window of one pixel.
  bool is_offscreen() const {
    if (const std::optional<uint32_t> allowed = own_->number(window_, kWineAllowsFlip)) return *allowed == 0;
    const uint32_t parent = own_->parent(window_);
    return parent && own_->is_one_unmanaged_pixel(parent) && !own_->has(parent, "WM_CLASS");
  }

  std::unique_ptr<x11::Connection> own_, first_;
  uint32_t window_;
};

}  // namespace

bool in_gamescope() {
  return environment("GAMESCOPE_WAYLAND_DISPLAY").has_value();
}

std::unique_ptr<GamescopeFeedback> GamescopeFeedback::open(uint32_t window) {
  const std::optional<std::string> display = in_gamescope() ? environment("DISPLAY") : std::nullopt;
  auto connection = display ? x11::Connection::open(*display) : nullptr;
  return connection ? std::make_unique<PropertyFeedback>(std::move(connection), window) : nullptr;
}

}  // namespace hdrlift
