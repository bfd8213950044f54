#include "tools/tune/site.hpp"

#include <mutex>

#include "core/control/client.hpp"
#include "tools/desktop/desktop.hpp"
#include "tools/tune/messages.hpp"
#include "tools/tune/page_files.hpp"
#include "tools/tune/permissions.hpp"
#include "tools/tune/picture.hpp"
#include "tools/tune/qr.hpp"
#include "tools/tune/shelf.hpp"
#include "tools/tune/words.hpp"

namespace hdrlift::tune {
namespace {

constexpr size_t kLargestOrder = size_t{16} << 10;
constexpr size_t kLargestScreenshot = size_t{64} << 20;
/// The compositor does not say when a monitor changes, unless a connection to it is kept open.
constexpr std::chrono::seconds kDesktopLife{10};

constexpr std::string_view kScreenshotRoute = "api/screenshot";

HttpResponse json_response(const Json& json) {
  return {.type = "application/json", .body = to_text(json)};
}

HttpResponse page_file(const std::string& route) {
  const std::map<Path, std::string> types{
      {".html", "text/html"}, {".css", "text/css"}, {".js", "text/javascript"}, {".svg", "image/svg+xml"}};
  const auto file = page_files().find(route.empty() ? "index.html" : route);
  if (file == page_files().end()) throw Refusal(404, "there is no such page");
  return {.type = types.at(Path(file->first).extension()) + "; charset=utf-8",
          .body = std::string(file->second)};
}

Changes permitted_changes(const Json& values) {
  Changes changes;
  for (const auto& [name, text] : values.items()) {
    const Key& key = require_key(name);
    changes[key.name] = permitted_value(key, text.get<std::string>());
  }
  return changes;
}

/// A game's window, when hdrlift sees its frames.
const WindowStatus* lifted_window(const Subject& subject) {
  const WindowStatus* window = main_window(subject.game().status);
  return window && window->mode != "untouched" ? window : nullptr;
}

}  // namespace

struct Site::State {
  const Guard& guard;
  const std::string phone_address;
  const std::function<void()> quit;
  Screenshot screenshot;
  /// One frame at a time is asked for, however many pages are open.
  std::mutex framing;

  /// For all that follows. It is not held while a frame or the list of games is waited for.
  std::mutex mutex;
  Shelf shelf;
  uint64_t edits = 0;
  Action doctor;
  Action calibration;
  Desktop desktop;
  std::optional<std::chrono::steady_clock::time_point> desktop_asked;

  void find_games() {
    std::unique_lock lock(mutex);
    const uint64_t edits_before = edits;
    lock.unlock();
    const std::vector<RunningGame> running = running_games();
    lock.lock();
    // After an edit, what the games said is out of date.
    if (edits == edits_before) shelf.update(running);
  }

  std::vector<DesktopDisplay> displays(const DisplaySettings& settings) {
    const auto now = std::chrono::steady_clock::now();
    if (!desktop_asked || now > *desktop_asked + kDesktopLife) {
      desktop = query_desktop();
      desktop_asked = now;
    }
    return desktop_displays(settings, desktop);
  }

  /// The game's display, or else the desktop's if it has HDR, or else the one that the settings describe.
  DetectedDisplay display_of(const Subject& subject) {
    if (const WindowStatus* window = lifted_window(subject)) return window->display;
    const DisplaySettings& settings = subject.loaded().settings.display;
    if (DesktopDisplay first = displays(settings).front(); first.hdr()) return std::move(first.detected);
    return {described_display(settings), resolve_described_display(settings).sources};
  }

  /// Those to choose among for a calibration. None when there is no choice to make.
  std::vector<DesktopDisplay> monitors() {
    std::vector<DesktopDisplay> list = displays({});
    std::erase_if(list, [](const DesktopDisplay& one) { return !one.hdr() || one.connector.empty(); });
    if (list.size() == 1) list.clear();
    return list;
  }

  Tuning& tuning_in(const Json& order) {
    Tuning* tuning = shelf.find(order.at("subject").get<std::string>());
    if (!tuning) throw Refusal(404, "that game has ended, or its file is gone");
    return *tuning;
  }

  Json page_state(const Json& order) {
    const std::string id = order.value("subject", "");
    Json state{{"subject", nullptr},
               {"subjects", Json::array()},
               {"files", offered_files()},
               {"screenshots", screenshot.count()},
               {"monitors", Json::array()},
               {"doctor", action_json(doctor)},
               {"calibration", action_json(calibration)}};
    if (const Tuning* tuning = shelf.find(id))
      state["subject"] = subject_json(id, *tuning, display_of(tuning->subject()));
    for (const auto& [other, tuning] : shelf.listed())
      state["subjects"].push_back(summary_json(other, *tuning));
    for (const DesktopDisplay& monitor : monitors()) state["monitors"].push_back(monitor.title());
    return state;
  }

  /// Returns what to tell the user.
  std::string edit(const std::string& route, const Json& order) {
    Tuning& tuning = tuning_in(order);
    ++edits;
    if (route == "api/save") return tuning.save(order.value("forAll", false));
    if (route == "api/undo") tuning.undo();
    if (route == "api/reset") tuning.reset(require_key(order.at("key").get<std::string>()).name);
    if (route == "api/set")
      tuning.set(permitted_changes(order.at("values")), order.value("continues", false));
    return {};
  }

  /// The request only picks one of the monitors by its place in the list.
  void calibrate(const Json& order) {
    const std::vector<DesktopDisplay> choice = monitors();
    if (choice.empty()) return calibration.start({"calibrate"});
    const size_t index = order.value("monitor", size_t{0});
    if (index >= choice.size()) throw Refusal(404, "that monitor is gone");
    calibration.start({"calibrate", "--monitor", choice[index].connector});
  }

  std::string frame(const Json& order) {
    const std::lock_guard one_frame(framing);
    std::unique_lock lock(mutex);
    const Subject subject = tuning_in(order).subject();
    const Display display = display_of(subject).display;
    lock.unlock();
    const Settings& settings = subject.loaded().settings;
    const Capture capture = lifted_window(subject) ? capture_from(subject.game(), kPictureSide)
                                                   : screenshot.render(settings, display);
    // A game that was started with an older release sends all of its pixels.
    return frame_message(thinned(capture, kPictureSide), settings.output.view == View::split);
  }

  HttpResponse carry_out(const std::string& route, const Json& order) {
    if (route == "api/frame") return {.type = "application/octet-stream", .body = frame(order)};
    if (route == "api/state") find_games();
    const std::lock_guard lock(mutex);
    std::string message;
    if (route == "api/set" || route == "api/reset" || route == "api/save" || route == "api/undo") {
      message = edit(route, order);
    } else if (route == "api/doctor") {
      doctor.start({"doctor", "--json"});
    } else if (route == "api/calibrate") {
      calibrate(order);
    } else if (route == "api/quit") {
      quit();
    } else if (route != "api/state") {
      throw Refusal(404, "there is no such request");
    }
    Json state = page_state(order);
    state["message"] = message;
    return json_response(state);
  }

  Json setup() const {
    Json json = table_json();
    json["largestScreenshot"] = kLargestScreenshot;
    json["phone"] = nullptr;
    if (!phone_address.empty())
      json["phone"] = {{"address", phone_address}, {"code", qr_rows(phone_address)}};
    return json;
  }
};

Site::Site(const Guard& guard, std::string phone_address, std::function<void()> quit)
    : state_(new State{.guard = guard, .phone_address = std::move(phone_address), .quit = std::move(quit)}) {
  state_->shelf.update({});
}

Site::~Site() = default;

size_t Site::admit(const HttpRequest& request) {
  state_->guard.check(request);
  if (request.method == "GET") return 0;
  if (request.method != "POST") throw Refusal(405, "only GET and POST are served");
  return state_->guard.route(request) == kScreenshotRoute ? kLargestScreenshot : kLargestOrder;
}

HttpResponse Site::answer(const HttpRequest& request) {
  const std::string route = state_->guard.route(request);
  if (request.method == "GET")
    return route == "api/setup" ? json_response(state_->setup()) : page_file(route);
  if (route == kScreenshotRoute) {
    state_->screenshot.load(request.body);
    return json_response(Json::object());
  }
  try {
    // Copying a value recurses into it, as a growing object does to its members.
    const auto refuse_depth = [](int depth, Json::parse_event_t, Json&) {
      if (depth > 4) throw Error("the request is nested too deeply");
      return true;
    };
    return state_->carry_out(route, Json::parse(request.body, refuse_depth));
  } catch (const Json::exception& error) {
    throw Error("the request is damaged: {}", printable(error.what()));
  }
}

}  // namespace hdrlift::tune
