#include "core/control/protocol.hpp"

#include <nlohmann/json.hpp>

#include "core/base/error.hpp"
#include "core/settings/value.hpp"

namespace hdrlift {
namespace {

using Json = nlohmann::ordered_json;

/// Of messages and of `status --json` alike. A new field does not change it.
constexpr int kVersion = 1;
constexpr std::array<std::string_view, 5> kActions{"status", "set", "unset", "capture", "save"};

constexpr std::array<std::pair<const char*, double Capture::*>, 4> kCaptureLevels{{
    {"white_nits", &Capture::white_nits},
    {"peak_nits", &Capture::peak_nits},
    {"full_frame_nits", &Capture::full_frame_nits},
    {"black_nits", &Capture::black_nits},
}};

struct DisplayField {
  const char* name;
  double Display::*nits;
  std::string DisplaySources::*source;
};
constexpr std::array<DisplayField, 4> kDisplayFields{{
    {"peak_nits", &Display::peak_nits, &DisplaySources::peak},
    {"full_frame_nits", &Display::full_frame_nits, &DisplaySources::full_frame},
    {"black_nits", &Display::black_nits, &DisplaySources::black},
    {"white_nits", &Display::white_nits, &DisplaySources::white},
}};

std::string encode(const char* name, Json content, int indent = -1) {
  const Json message{{"version", kVersion}, {name, std::move(content)}};
  return message.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

template <typename Reader>
auto decode(std::string_view message, const char* name, Reader read) {
  try {
    const Json json = Json::parse(message.substr(0, message.find('\n')));
    if (json.at("version") != kVersion) {
      throw Error("the game and this command are of different versions of hdrlift; start the game again");
    }
    if (json.contains("failure")) throw Error("{}", printable(json.at("failure").get<std::string>()));
    return read(json.at(name));
  } catch (const Json::exception& error) {
    throw Error("a message between the game and this command is damaged: {}", printable(error.what()));
  }
}

template <typename T>
Json or_null(const std::optional<T>& value) {
  return value ? Json(*value) : Json();
}

std::string text(const Json& json) {
  return json.is_null() ? "" : printable(json.get<std::string>());
}

std::optional<double> number(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(json.get<double>());
}

Json value_json(const Value& value) {
  if (const bool* flag = std::get_if<bool>(&value)) return *flag;
  if (const std::string* string = std::get_if<std::string>(&value)) return *string;
  // Numbers and lists are written alike in TOML and JSON.
  return value == Value() ? Json() : Json::parse(format_value(value));
}

Json text_or_null(const std::string& words) {
  return words.empty() ? Json() : Json(words);
}

Json scene_json(const SceneStatus& scene) {
  Json candidates = Json::array();
  for (const SceneStatus::Candidate& candidate : scene.candidates) {
    candidates.push_back({{"name", candidate.name},
                          {"explains", or_null(candidate.explains)},
                          {"verdict", text_or_null(candidate.verdict)}});
  }
  Json curve = Json::array();
  for (const SceneStatus::CurveStep& step : scene.curve)
    curve.push_back({{"stops", step.stops}, {"sdr", step.sdr}, {"hdr", step.hdr}});
  return {{"light", scene.is_read() ? "read" : "guessed"},
          {"image", text_or_null(scene.image)},
          {"flipped", scene.flipped},
          {"copied", scene.copied},
          {"explains", or_null(scene.explains)},
          {"reason", text_or_null(scene.reason)},
          {"candidates", candidates},
          {"curve", curve}};
}

SceneStatus read_scene(const Json& json) {
  SceneStatus scene{.image = text(json.at("image")),
                    .flipped = json.at("flipped").get<bool>(),
                    .copied = json.at("copied").get<bool>(),
                    .explains = number(json.at("explains")),
                    .reason = text(json.at("reason"))};
  for (const Json& candidate : json.at("candidates"))
    scene.candidates.push_back(
        {text(candidate.at("name")), number(candidate.at("explains")), text(candidate.at("verdict"))});
  for (const Json& step : json.at("curve"))
    scene.curve.push_back(
        {step.at("stops").get<double>(), step.at("sdr").get<double>(), step.at("hdr").get<double>()});
  return scene;
}

Json window_json(const WindowStatus& window) {
  Json display{{"name", window.display.name}};
  for (const auto& field : kDisplayFields) display[field.name] = window.display.display.*field.nits;
  for (const auto& field : kDisplayFields)
    display["sources"][field.name] = window.display.sources.*field.source;
  display["problems"] = window.display.problems;
  return {{"mode", window.mode},
          {"reason", text_or_null(window.reason)},
          {"width", window.size.width},
          {"height", window.size.height},
          {"game_format", window.game_format},
          {"output_format", window.output_format},
          {"display", display},
          {"frames", window.frames},
          {"gpu_ms", or_null(window.gpu_ms)},
          {"cpu_us", or_null(window.cpu_us)},
          {"reached", window.reached ? Json{{"peak_nits", window.reached->peak_nits},
                                            {"mean_nits", window.reached->mean_nits}}
                                     : Json()},
          {"scene", window.scene ? scene_json(*window.scene) : Json()}};
}

WindowStatus read_window(const Json& json) {
  WindowStatus window{.mode = text(json.at("mode")),
                      .reason = text(json.at("reason")),
                      .size = {json.at("width").get<uint32_t>(), json.at("height").get<uint32_t>()},
                      .game_format = text(json.at("game_format")),
                      .output_format = text(json.at("output_format")),
                      .frames = json.at("frames").get<uint64_t>(),
                      .gpu_ms = number(json.at("gpu_ms")),
                      .cpu_us = number(json.at("cpu_us"))};
  // A game may have been started with a release that has neither of these.
  if (json.contains("reached") && !json.at("reached").is_null())
    window.reached = {json.at("reached").at("peak_nits").get<double>(),
                      json.at("reached").at("mean_nits").get<double>()};
  if (json.contains("scene") && !json.at("scene").is_null()) window.scene = read_scene(json.at("scene"));
  const Json& display = json.at("display");
  window.display.name = text(display.at("name"));
  for (const auto& field : kDisplayFields) {
    window.display.display.*field.nits = display.at(field.name).get<double>();
    window.display.sources.*field.source = text(display.at("sources").at(field.name));
  }
  for (const Json& problem : display.at("problems")) window.display.problems.push_back(text(problem));
  return window;
}

Json game_json(const GameStatus& status) {
  Json json{{"executable", status.game.executable},
            {"steam_app_id", or_null(status.game.steam_app_id)},
            {"profile", or_null(status.game.profile)},
            {"game_file", status.settings.game_file.string()},
            {"files", Json::array()},
            {"problems", status.settings.problems},
            {"windows", Json::array()}};
  for (const Path& file : status.settings.files) json["files"].push_back(file.string());
  for (const WindowStatus& window : status.windows) json["windows"].push_back(window_json(window));
  for (const Key& key : all_keys())
    json["settings"][key.name] = value_json(key.get(status.settings.settings));
  json["origins"] = status.settings.origins;
  return json;
}

GameStatus read_game(const Json& json) {
  GameStatus status;
  status.game.executable = safe_name(text(json.at("executable")));
  if (const Json& id = json.at("steam_app_id"); !id.is_null()) status.game.steam_app_id = text(id);
  if (const Json& name = json.at("profile"); !name.is_null()) status.game.profile = text(name);
  LoadedSettings& loaded = status.settings;
  loaded.game_file = text(json.at("game_file"));
  for (const Json& file : json.at("files")) loaded.files.emplace_back(text(file));
  for (const Json& problem : json.at("problems")) loaded.problems.push_back(text(problem));
  for (const Json& window : json.at("windows")) status.windows.push_back(read_window(window));
  for (const auto& [name, origin] : json.at("origins").items()) loaded.origins[name] = text(origin);
  for (const auto& [name, value] : json.at("settings").items()) {
    try {
      const Key& key = require_key(name);
      key.set(loaded.settings,
              parse_value(key, value.is_string() || value.is_null() ? text(value) : value.dump(), {}));
    } catch (const Error&) {  // ignored: the game may have been started with a release that has other keys
    }
  }
  return status;
}

Image take_image(const Json& size, std::string_view& bytes) {
  const Extent extent{size.at(0).get<uint32_t>(), size.at(1).get<uint32_t>()};
  if (extent.pixels() > bytes.size() / sizeof(FloatPixel)) throw Error("the game's picture is cut short");
  Image image(extent);
  bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(image.pixels.data()), pixel_bytes(image).size()));
  return image;
}

Image thinned_image(const Image& image, uint32_t longest_side) {
  if (image.pixels.empty()) return image;
  const uint32_t step = (std::max(image.size.width, image.size.height) - 1) / longest_side + 1;
  Image thin({(image.size.width - 1) / step + 1, (image.size.height - 1) / step + 1});
  for (uint32_t y = 0; y < thin.size.height; ++y) {
    for (uint32_t x = 0; x < thin.size.width; ++x) thin.at(x, y) = image.at(x * step, y * step);
  }
  return thin;
}

}  // namespace

std::string encode_request(const Request& request) {
  return encode("request", {{"action", kActions[static_cast<size_t>(request.action)]},
                            {"words", request.words},
                            {"longest_side", request.longest_side}});
}

Request decode_request(std::string_view message) {
  return decode(message, "request", [](const Json& json) {
    const auto* action = std::ranges::find(kActions, text(json.at("action")));
    if (action == kActions.end())
      throw Error("the game's hdrlift is older than this command; start it again");
    return Request{static_cast<Request::Action>(action - kActions.begin()),
                   json.at("words").get<std::vector<std::string>>(), json.value("longest_side", 0U)};
  });
}

std::string encode_failure(std::string_view reason) {
  return encode("failure", reason);
}

std::string encode_status(const GameStatus& status) {
  return encode("status", game_json(status));
}

GameStatus decode_status(std::string_view message) {
  return decode(message, "status", read_game);
}

Capture thinned(const Capture& capture, uint32_t longest_side) {
  Capture thin{.before = thinned_image(capture.before, longest_side),
               .after = thinned_image(capture.after, longest_side),
               .source_is_sdr = capture.source_is_sdr,
               .sdr_transfer = capture.sdr_transfer,
               .settings = capture.settings};
  for (const auto& [name, field] : kCaptureLevels) thin.*field = capture.*field;
  return thin;
}

std::string encode_capture_line(const Capture& capture) {
  Json json{{"before", {capture.before.size.width, capture.before.size.height}},
            {"after", {capture.after.size.width, capture.after.size.height}},
            {"scene", {capture.scene.size.width, capture.scene.size.height}},
            {"source_is_sdr", capture.source_is_sdr},
            {"sdr_transfer", static_cast<int>(capture.sdr_transfer)},
            {"settings", capture.settings}};
  for (const auto& [name, field] : kCaptureLevels) json[name] = capture.*field;
  return encode("capture", json);
}

std::string_view pixel_bytes(const Image& image) {
  return {reinterpret_cast<const char*>(image.pixels.data()), image.pixels.size() * sizeof(FloatPixel)};
}

Capture decode_capture(std::string_view message) {
  return decode(message, "capture", [&](const Json& json) {
    std::string_view bytes = message.substr(message.find('\n') + 1);
    const int transfer =
        std::clamp(json.at("sdr_transfer").get<int>(), 0, static_cast<int>(SdrTransfer::bt1886));
    Capture capture{.before = take_image(json.at("before"), bytes),
                    .after = take_image(json.at("after"), bytes),
                    .source_is_sdr = json.at("source_is_sdr").get<bool>(),
                    .sdr_transfer = static_cast<SdrTransfer>(transfer),
                    .settings = json.at("settings").get<std::string>()};
    if (json.contains("scene")) capture.scene = take_image(json.at("scene"), bytes);
    for (const auto& [name, field] : kCaptureLevels) capture.*field = json.at(name).get<double>();
    return capture;
  });
}

std::string status_json(const std::vector<RunningGame>& games) {
  Json list = Json::array();
  for (const RunningGame& game : games) {
    Json json{{"pid", game.pid == 0 ? Json() : Json(game.pid)}};
    json.update(game.problem.empty()
                    ? game_json(game.status)
                    : Json{{"executable", game.status.game.executable}, {"failure", game.problem}});
    list.push_back(json);
  }
  return encode("games", list, 2);
}

}  // namespace hdrlift
