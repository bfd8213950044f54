#pragma once

#include <nlohmann/json.hpp>

#include "core/display/detector.hpp"
#include "core/image/capture.hpp"
#include "tools/tune/programs.hpp"
#include "tools/tune/tuning.hpp"

/// What the page is told. page/types.js describes the same shapes. A value travels as text, as people type
/// it.
namespace hdrlift::tune {

using Json = nlohmann::ordered_json;

/// On one line. Bytes that are not UTF-8 are replaced.
std::string to_text(const Json& json);

/// The table of keys, and the colours of the nits map.
Json table_json();
/// A line of the list of games.
Json summary_json(const std::string& id, const Tuning& tuning);
/// All of a subject. `display` is the one that it is, or would be, shown on.
Json subject_json(const std::string& id, const Tuning& tuning, const DetectedDisplay& display);
Json action_json(Action& action);

/// A line of JSON with the frame's measurements, then a JPEG of the picture, and one of its nits map.
std::string frame_message(const Capture& capture, bool split);

}  // namespace hdrlift::tune
