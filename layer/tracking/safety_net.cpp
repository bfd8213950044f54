#include "layer/tracking/safety_net.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <vector>

#include "core/base/error.hpp"
#include "core/base/log.hpp"

namespace hdrlift::tracking {
namespace {

constexpr const char* kBegunOnce = "reading began, and the game has not been seen to outlive it\n";
constexpr const char* kBegunTwice = "reading began twice, and the game has not been seen to outlive it\n";
constexpr const char* kLost = "the device was lost while the scene was read\n";

/// A running game holds a lock on the file, which ends with its process however that ends.
bool is_held(const Path& file) {
  const FileDescriptor opened(open(file.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  return opened && flock(opened.get(), LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

struct Nets {
  std::mutex mutex;
  std::vector<SafetyNet*> all;
};

/// Never destroyed, because games destroy devices from their own exit handlers.
Nets& nets() {
  static Nets* const nets = [] {
    auto* made = new Nets;
    // Many games call exit() with their device alive.
    std::atexit([] {
      const std::lock_guard lock(tracking::nets().mutex);
      for (SafetyNet* net : tracking::nets().all) net->went_well();
    });
    return made;
  }();
  return *nets;
}

}  // namespace

SafetyNet::SafetyNet(Path file) : file_(std::move(file)) {
  std::string state;
  try {
    constexpr size_t kLongest = 256;
    state = read_file(file_, kLongest).value_or("");
  } catch (const Error& failure) {
    log::debug("{}", failure.what());
  }
  if (state != kLost && is_held(file_)) state.clear();
  died_before_ = state == kBegunOnce;
  if (state == kLost || state == kBegunTwice) {
    obstacle_ = strf("reading is off for this game, because {}. To turn it on again, delete {}.",
                     state == kLost ? "the GPU was lost while its scene was read"
                                    : "it ended twice in a row soon after reading began",
                     printable(file_.string()));
  }
  const std::lock_guard lock(nets().mutex);
  nets().all.push_back(this);
}

SafetyNet::~SafetyNet() {
  went_well();
  const std::lock_guard lock(nets().mutex);
  std::erase(nets().all, this);
}

void SafetyNet::store(const char* state) noexcept {
  try {
    write_file(file_, state);
    held_ = FileDescriptor(open(file_.c_str(), O_RDONLY | O_CLOEXEC));
    if (held_) flock(held_.get(), LOCK_EX | LOCK_NB);
  } catch (const std::exception& failure) {
    log::debug("no safety net for reading the scene: {}", failure.what());
  }
}

void SafetyNet::reading(Clock::time_point now) noexcept {
  if (phase_ != Phase::idle) return;
  const std::lock_guard lock(mutex_);
  if (phase_ != Phase::idle) return;
  began_ = now;
  phase_ = Phase::on_trial;
  store(died_before_ ? kBegunTwice : kBegunOnce);
}

void SafetyNet::alive(Clock::time_point now) noexcept {
  if (phase_ == Phase::on_trial && now - began_ >= kTrial) went_well();
}

void SafetyNet::went_well() noexcept {
  const std::lock_guard lock(mutex_);
  if (phase_ != Phase::on_trial) return;
  phase_ = Phase::trusted;
  std::error_code ignored;
  std::filesystem::remove(file_, ignored);
}

void SafetyNet::device_lost() noexcept {
  const std::lock_guard lock(mutex_);
  if (phase_ == Phase::idle || phase_ == Phase::lost) return;
  phase_ = Phase::lost;
  store(kLost);
  log::warning("the GPU was lost while the scene was read, so this game will start with reading off");
}

}  // namespace hdrlift::tracking
