#include "layer/session/session.hpp"

#include <set>

#include "core/base/log.hpp"
#include "core/control/server.hpp"
#include "core/settings/value.hpp"
#include "layer/swapchain/swapchain.hpp"

namespace hdrlift::layer {
namespace {

using namespace std::chrono_literals;

/// The first second is left out: it is often black, and windows are often replaced in it.
constexpr Clock::duration kNoticeFrom = 1s;
constexpr Clock::duration kNoticeUntil = 5s;
constexpr Clock::duration kCapturePatience = 5s;
constexpr int kCapturePollMs = 10;

/// What outlives a session, because games make many instances and each line should be logged once.
struct Process {
  std::mutex joining;
  std::weak_ptr<Session> session;
  std::mutex logging;
  std::string status_line;
  std::set<std::string> problems;
};

Process& process() {
  static auto* const state = new Process;
  return *state;
}

Path own_program() {
  std::error_code unknown;
  return std::filesystem::read_symlink("/proc/self/exe", unknown);
}

}  // namespace

std::shared_ptr<Session> Session::join() {
  const std::lock_guard lock(process().joining);
  std::shared_ptr<Session> session = process().session.lock();
  if (!session) process().session = session = std::make_shared<Session>();
  return session;
}

Session::Session()
    : game_(identify_game()),
      program_(own_program()),
      default_capture_folder_(state_folder() / "captures"),
      loader_(game_) {
  try {
    watcher_.emplace();
  } catch (const Error& failure) {
    log::warning("changes to files will not be followed: {}", failure.what());
  }
  load();
  const auto& origins = configuration_->loaded.origins;
  leaves_alone_ = origins.contains("enabled") && origins.at("enabled") == kLeftAloneOrigin;
}

Session::~Session() {
  worker_.stop();
}

std::shared_ptr<const Configuration> Session::configuration() const {
  const std::lock_guard lock(mutex_);
  return configuration_;
}

void Session::load() {
  std::vector<std::string> assignments;
  assignments.reserve(overrides_.size());
  for (const auto& [key, assignment] : overrides_) assignments.push_back(assignment);
  auto loaded = std::make_shared<Configuration>();
  loaded->loaded = loader_.load(assignments);
  loaded->assets = load_assets(loaded->loaded.settings);
  auto& problems = loaded->loaded.problems;
  problems.insert(problems.end(), loaded->assets.problems.begin(), loaded->assets.problems.end());
  for (std::string& clash : hotkey_clashes(loaded->loaded.settings.hotkeys))
    problems.push_back(std::move(clash));
  report(problems);
  const std::lock_guard lock(mutex_);
  configuration_ = std::move(loaded);
}

void Session::reload() {
  {
    // A mistake that was mended and is made again deserves its line again.
    const std::vector<std::string> standing = configuration()->loaded.problems;
    const std::lock_guard lock(process().logging);
    process().problems = {standing.begin(), standing.end()};
  }
  load();
  for (const auto& swapchain : swapchains()) swapchain->refresh(true);
}

std::vector<std::shared_ptr<Swapchain>> Session::swapchains() {
  const std::lock_guard lock(mutex_);
  std::erase_if(swapchains_, [](const auto& swapchain) { return swapchain.expired(); });
  std::vector<std::shared_ptr<Swapchain>> alive;
  for (const auto& swapchain : swapchains_) {
    if (auto held = swapchain.lock()) alive.push_back(std::move(held));
  }
  return alive;
}

void Session::follow(const std::shared_ptr<Swapchain>& swapchain) noexcept {
  if (leaves_alone_) return;
  try {
    worker_.start([this] { run(); });
    const std::lock_guard lock(mutex_);
    swapchains_.push_back(swapchain);
    wake();
  } catch (const std::exception& failure) {
    log::warning("this window will not follow changes: {}", failure.what());
  }
}

void Session::run() noexcept {
  std::optional<ControlServer> server;
  try {
    server.emplace(static_cast<Game&>(*this));
  } catch (const std::exception& failure) {
    log::warning("the hdrlift command cannot reach this game: {}", failure.what());
  }
  bool capturing = false;
  for (bool last = false; !last;) {
    const auto [asked, tick] =
        worker_.sleep(server ? server->descriptor() : -1, watcher_ ? watcher_->descriptor() : -1,
                      capturing || worker_.stopping() ? kCapturePollMs : -1);
    // One more round after the stop, for a capture of the game's last frame.
    last = worker_.stopping();
    try {
      if (asked) server->serve();
      if (tick && watcher_->changed()) reload();
      serve_hotkeys();
      capturing = tend_swapchains();
      deliver_captures();
    } catch (const std::exception& failure) {
      log::warning("a change was missed: {}", failure.what());
    }
  }
}

void Session::serve_hotkeys() {
  for (const auto& swapchain : swapchains()) {
    for (const Press& press : swapchain->take_presses(configuration()->loaded.settings))
      hotkey_actions_.carry_out(press, swapchain.get());
  }
}

bool Session::tend_swapchains() {
  const std::shared_ptr<const Configuration> current = configuration();
  std::vector<Path> watched = current->loaded.watched;
  watched.insert(watched.end(), current->assets.watched.begin(), current->assets.watched.end());
  bool capturing = false;
  for (const auto& swapchain : swapchains()) {
    capturing |= swapchain->deliver_capture();
    swapchain->refresh(false);
    for (Path& path : swapchain->watched()) watched.push_back(std::move(path));
  }
  if (watcher_ && watched != watched_) {
    watcher_->watch(watched);
    watched_ = std::move(watched);
  }
  return capturing;
}

void Session::captured(Capture capture, uint64_t frame) {
  const std::lock_guard lock(mutex_);
  captures_.emplace_back(std::move(capture), frame);
  wake();
}

void Session::deliver_captures() {
  std::unique_lock lock(mutex_);
  const auto captures = std::exchange(captures_, {});
  lock.unlock();
  for (const auto& [capture, frame] : captures) {
    for (const Request& request : std::exchange(requests_, {})) request.handler(&capture, {});
    if (frame == 0) continue;
    const std::string folder = configuration()->loaded.settings.capture.folder;
    const Path stem =
        (folder.empty() ? default_capture_folder_ : Path(folder)) / strf("{}-{}", game_.executable, frame);
    try {
      write_capture(capture, stem);
      log::status("captured frame {} to {}-*.png", frame, printable(stem.string()));
    } catch (const Error& failure) {
      log::warning("cannot capture: {}", failure.what());
    }
  }
  if (requests_.empty() || (Clock::now() < requests_.front().deadline && !worker_.stopping())) return;
  for (const Request& request : std::exchange(requests_, {})) {
    request.handler(nullptr, "the game showed no new frame. Bring its window to the front, and try again");
  }
}

GameStatus Session::status() {
  GameStatus result{.game = game_, .settings = configuration()->loaded};
  for (const auto& swapchain : swapchains()) {
    if (std::optional<WindowStatus> window = swapchain->status())
      result.windows.push_back(std::move(*window));
  }
  return result;
}

void Session::set(const std::vector<std::string>& assignments) {
  auto overrides = overrides_;
  for (const std::string& assignment : assignments)
    overrides[parse_assignment(assignment, {}).key->name] = assignment;
  overrides_ = std::move(overrides);
  reload();
}

void Session::unset(const std::vector<std::string>& keys) {
  for (const std::string& key : keys) overrides_.erase(key);
  reload();
}

void Session::capture(bool with_scene, CaptureHandler handler) {
  // The game's main window is the largest of those that the layer draws.
  std::shared_ptr<Swapchain> best;
  std::pair<bool, size_t> best_rank;
  for (const auto& swapchain : swapchains()) {
    const std::optional<WindowStatus> window = swapchain->status();
    if (!window) continue;
    const std::pair rank(window->mode != name_of(Mode::untouched), window->size.pixels());
    if (best && rank < best_rank) continue;
    best = swapchain;
    best_rank = rank;
  }
  if (!best) throw Error("the game has no window now");
  best->request_capture(with_scene);
  requests_.push_back({std::move(handler), Clock::now() + kCapturePatience});
}

void Session::announce(const std::string& line) const {
  const std::lock_guard lock(process().logging);
  if (process().status_line == line) return log::debug("{}", line);
  // The first line says what the layer does. Later ones come with each step of a brightness slider.
  const auto kind = [](const std::string& text) { return text.substr(0, text.find("peak")); };
  if (kind(process().status_line) == kind(line)) {
    log::info("{}", line);
  } else {
    log::status("{}", line);
  }
  process().status_line = line;
}

void Session::report(const std::vector<std::string>& problems) const {
  const std::lock_guard lock(process().logging);
  for (const std::string& problem : problems) {
    if (process().problems.insert(problem).second) log::warning("{}", problem);
  }
}

bool Session::notice_shows(Clock::time_point now) noexcept {
  if (const std::optional<bool> shows = hotkey_notice_.shows(now)) return *shows;
  Clock::rep first = 0;
  if (first_frame_.compare_exchange_strong(first, now.time_since_epoch().count())) return false;
  const Clock::duration shown = now.time_since_epoch() - Clock::duration(first);
  return shown >= kNoticeFrom && shown < kNoticeUntil;
}

bool Session::notice_is_over() const noexcept {
  const Clock::rep first = first_frame_;
  return first != 0 && Clock::now().time_since_epoch() - Clock::duration(first) >= kNoticeUntil;
}

}  // namespace hdrlift::layer
