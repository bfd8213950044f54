#include "tools/tune/messages.hpp"

#include "core/image/nits_map.hpp"
#include "tools/images/jpeg.hpp"
#include "tools/report/analysis.hpp"
#include "tools/tune/permissions.hpp"
#include "tools/tune/picture.hpp"
#include "tools/tune/words.hpp"

namespace hdrlift::tune {
namespace {

std::string as_typed(const Value& value) {
  if (const std::string* text = std::get_if<std::string>(&value)) return *text;
  return value == Value() ? "" : format_value(value);
}

const char* kind_name(Key::Kind kind) {
  switch (kind) {
    case Key::Kind::flag: return "flag";
    case Key::Kind::number: return "number";
    case Key::Kind::integer: return "integer";
    case Key::Kind::choice: return "choice";
    case Key::Kind::path: return "path";
    case Key::Kind::rects: return "rects";
    default: return "text";
  }
}

std::string display_source(const std::string& source) {
  if (source == "compositor") return "from the desktop";
  if (source == "edid") return "from the monitor";
  return source == "default" ? source : "from the " + source;
}

/// What keys that are not set come to, and why.
std::map<std::string, std::pair<double, std::string>> derived_values(const Settings& settings,
                                                                     const DetectedDisplay& detected) {
  const ExpandLook look = settings.expand.look();
  const std::string preset = "from the preset";
  const Display& display = detected.display;
  const DisplaySources& sources = detected.sources;
  return {{"expand.strength", {look.strength, preset}},
          {"expand.contrast", {look.contrast, preset}},
          {"expand.saturation", {look.saturation, preset}},
          {"expand.widen_gamut", {look.widen_gamut, preset}},
          {"expand.highlight_nits", {display.peak_nits, "the display's peak"}},
          {"display.peak_nits", {display.peak_nits, display_source(sources.peak)}},
          {"display.full_frame_nits", {display.full_frame_nits, display_source(sources.full_frame)}},
          {"display.black_nits", {display.black_nits, display_source(sources.black)}},
          {"display.white_nits", {display.white_nits, display_source(sources.white)}}};
}

Json values_json(const Tuning& tuning, const DetectedDisplay& display) {
  const Subject& subject = tuning.subject();
  const auto derived = derived_values(subject.loaded().settings, display);
  Json values;
  for (const Key& key : all_keys()) {
    const Value value = subject.value(key.name);
    Json& json = values[key.name] = {{"value", as_typed(value)},
                                     {"source", source_of(subject, key.name)},
                                     {"canReset", tuning.can_reset(key.name)},
                                     {"derived", nullptr}};
    if (const auto found = derived.find(key.name); found != derived.end() && value == Value()) {
      json["derived"] = found->second.first;
      if (!subject.loaded().origins.contains(key.name)) json["source"] = found->second.second;
    }
  }
  return values;
}

}  // namespace

std::string to_text(const Json& json) {
  return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json table_json() {
  Json table{{"folder", config_folder().string()}};
  for (const Key& key : all_keys()) {
    table["keys"].push_back({{"name", key.name},
                             {"kind", kind_name(key.kind)},
                             {"help", key.help},
                             {"min", key.range.min},
                             {"max", key.range.max},
                             {"choices", key.choices},
                             {"optional", key.optional},
                             {"example", as_typed(key.example)},
                             {"lock", lock_on(key)}});
  }
  for (const auto& [nits, color] : kNitsStops)
    table["nitsStops"].push_back({{"nits", nits}, {"color", {color.r, color.g, color.b}}});
  return table;
}

Json summary_json(const std::string& id, const Tuning& tuning) {
  const Subject& subject = tuning.subject();
  const Verdict verdict = verdict_on(subject);
  return {{"id", id},
          {"title", title_of(subject)},
          {"file", subject.file().string()},
          {"running", subject.is_running()},
          {"tone", verdict.tone},
          {"headline", verdict.headline},
          {"detail", verdict.detail},
          {"fix", verdict.fix},
          {"facts", verdict.facts},
          {"details", verdict.details},
          {"problems", verdict.problems}};
}

Json subject_json(const std::string& id, const Tuning& tuning, const DetectedDisplay& display) {
  const WindowStatus* window = main_window(tuning.subject().game().status);
  Json json = summary_json(id, tuning);
  json["mode"] = window ? window->mode : "";
  json["canUndo"] = tuning.can_undo();
  json["values"] = values_json(tuning, display);
  json["unsaved"] = Json::array();
  json["learnedCurve"] = Json::array();
  for (const auto& [name, value] : tuning.subject().unsaved()) json["unsaved"].push_back(name);
  if (window && window->scene) {
    for (const SceneStatus::CurveStep& step : window->scene->curve)
      json["learnedCurve"].push_back({{"stops", step.stops}, {"sdr", step.sdr}, {"hdr", step.hdr}});
  }
  return json;
}

Json action_json(Action& action) {
  Json json{{"running", action.is_running()}, {"result", nullptr}};
  if (const auto& result = action.result())
    json["result"] = {
        {"succeeded", result->succeeded}, {"output", result->output}, {"errors", result->errors}};
  return json;
}

std::string frame_message(const Capture& capture, bool split) {
  const std::string picture = encode_jpeg(picture_for_page(capture, split));
  const Analysis analysis = analyse(capture);
  Json json{{"pictureBytes", picture.size()},
            {"split", split},
            {"white", capture.white_nits},
            {"fullFrame", capture.full_frame_nits},
            {"peak", capture.peak_nits},
            {"brightest", analysis.after_levels.max_cll_nits},
            {"shareAboveWhite", analysis.share_above_white},
            {"lowest", NitsAxis::kLowest},
            {"highest", NitsAxis::kHighest},
            {"before", analysis.before_histogram},
            {"after", analysis.after_histogram},
            {"curve", Json::array()}};
  for (const TonePoint& point : analysis.tone_curve) {
    json["curve"].push_back({{"before", point.before_nits},
                             {"low", point.low_nits},
                             {"median", point.median_nits},
                             {"high", point.high_nits}});
  }
  return to_text(json) + "\n" + picture + encode_jpeg(nits_map(capture.after));
}

}  // namespace hdrlift::tune
