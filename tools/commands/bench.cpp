#include <spirv/unified1/spirv.h>

#include <charconv>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "core/base/version.hpp"
#include "tools/bench/workloads.hpp"
#include "tools/images/pipeline.hpp"
#include "tools/images/source_image.hpp"

namespace hdrlift {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kJsonVersion = 1;

std::optional<int> parse_count(std::string_view text) {
  int value = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (problem != std::errc() || end != text.data() + text.size() || value < 1) return std::nullopt;
  return value;
}

std::vector<Extent> sizes_of(const Arguments& arguments) {
  if (!arguments.has("--size")) return {{1280, 800}, {1920, 1080}, {2560, 1440}, {3840, 2160}};
  std::vector<Extent> sizes;
  for (const std::string& text : arguments.values("--size")) {
    const std::vector<std::string> parts = split(lower(text), 'x');
    if (parts.size() != 2 || !parse_count(parts[0]) || !parse_count(parts[1]))
      throw Error("--size \"{}\" is not a size; write it as 1920x1080", text);
    sizes.push_back(SizeLimit().check(*parse_count(parts[0]), *parse_count(parts[1])));
  }
  return sizes;
}

std::optional<int> frames_of(const Arguments& arguments) {
  const auto text = arguments.value("--frames");
  if (text && !parse_count(*text)) throw Error("--frames \"{}\" must be a whole number, 1 or more", *text);
  return text ? parse_count(*text) : std::nullopt;
}

Image scene_of(const Arguments& arguments) {
  const auto file = arguments.value("--image");
  if (!file) return stand_in_scene();
  SourceImage image = read_image(*file);
  if (!image.source.is_sdr()) throw Error("{}: --image takes an SDR screenshot, as PNG or JPEG", *file);
  return std::move(image.signal);
}

/// Without `frames`, it runs for about half a second, which lets a GPU raise its clock.
Json time_workload(Headless& gpu, const Plan& plan, const Image& frame, std::optional<int> frames) {
  if (!frames)
    frames = static_cast<int>(std::clamp(500 / gpu.time(plan, frame, 1).total_milliseconds, 5.0, 1000.0));
  const FrameTimes times = gpu.time(plan, frame, *frames);
  const auto listed = [](const std::vector<PassTime>& passes) {
    Json list = Json::array();
    for (const auto& [name, milliseconds] : passes) list.push_back({{"name", name}, {"ms", milliseconds}});
    return list;
  };
  return {{"frames", *frames},
          {"total_ms", times.total_milliseconds},
          {"memory_bytes", gpu.memory_bytes()},
          {"passes", listed(times.passes)},
          {"occasional_passes", listed(times.occasional)}};
}

/// The invocations in a workgroup, from the module's LocalSize.
uint32_t workgroup_size(const Shader& shader) {
  constexpr size_t kHeaderWords = 5;
  for (auto rest = shader.words.subspan(kHeaderWords); !rest.empty();
       rest = rest.subspan(rest[0] >> SpvWordCountShift)) {
    if ((rest[0] & SpvOpCodeMask) == SpvOpExecutionMode && rest[2] == SpvExecutionModeLocalSize)
      return rest[3] * rest[4] * rest[5];
  }
  return 0;
}

/// The passes of a steady frame, in which the scene is read or is not.
Plan steady_frame(Plan plan, bool reads) {
  plan.program = plan.program.in_frame(reads ? uint32_t{kComparing} : 0);
  return plan;
}

/// The passes that a frame adds when it surveys the game's images, if the game has any.
Plan survey_alone(Plan plan, bool reads) {
  std::erase_if(plan.program.analysis,
                [&](const Pass& pass) { return !reads || !(pass.when.with & kSurveying); });
  plan.program.drawings.clear();
  return plan;
}

Json compile_passes(Headless& gpu, const Plan& plan) {
  const std::vector<PassStatistics> statistics = gpu.statistics(plan);
  Json passes = Json::array();
  const auto add = [&](const Pass& pass, Extent groups) {
    Json values = Json::object();
    for (const auto& [name, value] : statistics.at(passes.size()).values) values[name] = value;
    passes.push_back({{"name", pass.name},
                      {"workgroups", groups.pixels()},
                      {"workgroup_size", workgroup_size(pass.shader)},
                      {"statistics", values}});
  };
  for (const Pass& pass : plan.program.analysis) add(pass, pass.groups);
  for (const Drawing& drawing : plan.program.drawings)
    add(drawing.pass, groups_for(drawing.area, drawing.tile));
  return passes;
}

void print_times(const Json& result, double floor_ms) {
  const double total_ms = result["total_ms"];
  print(strf("  {:<22}{:>10.3f} ms{:>8.2f} x floor{:>8.2f} MB\n", result["workload"].get<std::string>(),
             total_ms, total_ms / floor_ms, result["memory_bytes"].get<double>() / 1e6));
  if (result["passes"].size() == 1) return;
  for (const Json& pass : result["passes"])
    print(strf("    {:<20}{:>10.3f} ms\n", pass["name"].get<std::string>(), pass["ms"].get<double>()));
  for (const Json& pass : result["occasional_passes"]) {
    print(strf("    {:<20}{:>10.3f} ms more, about six times a second\n", pass["name"].get<std::string>(),
               pass["ms"].get<double>()));
  }
}

void print_statistics(const Json& result) {
  Json passes = result["passes"];
  for (const Json& pass : result["occasional_passes"]) passes.push_back(pass);
  for (const Json& pass : passes) {
    print(strf("  {}: {}, {} workgroups of {}\n", result["workload"].get<std::string>(),
               pass["name"].get<std::string>(), pass["workgroups"].get<uint64_t>(),
               pass["workgroup_size"].get<uint32_t>()));
    for (const auto& [name, value] : pass["statistics"].items())
      print(strf("    {:<28}{:>12}\n", name, value.get<double>()));
  }
}

int run_bench(const Arguments& arguments) {
  const bool as_text = !arguments.has("--json");
  const bool compile_only = arguments.has("--statistics");
  const std::vector<Extent> sizes = sizes_of(arguments);
  const std::optional<int> frames = frames_of(arguments);
  const Image scene = scene_of(arguments);
  const PlanInput input = offline_input(command_settings(arguments));
  Headless gpu({.device = arguments.value("--device").value_or("")});

  if (as_text) print(gpu.device_name() + "\n");
  if (as_text && !compile_only) print("Median GPU time for a frame, and memory beyond the game's images.\n");
  Json report{{"version", kJsonVersion}, {"hdrlift", version()}, {"device", gpu.device_name()}};
  for (const Extent size : sizes) {
    if (as_text) print(strf("\n{}x{}\n", size.width, size.height));
    std::optional<double> floor_ms;
    for (const auto& [name, plan, reads] : make_workloads(input, size)) {
      Json result{{"workload", name}, {"width", size.width}, {"height", size.height}};
      if (compile_only) {
        result["passes"] = compile_passes(gpu, steady_frame(plan, reads));
        result["occasional_passes"] = compile_passes(gpu, survey_alone(plan, reads));
        if (as_text) print_statistics(result);
      } else {
        const Image frame = workload_frame(plan, scene);
        gpu.offer(reads ? std::vector<DrawnImage>{{workload_scene(frame)}} : std::vector<DrawnImage>{});
        result.update(time_workload(gpu, plan, frame, frames));
        if (!floor_ms) floor_ms = result["total_ms"];
        if (as_text) print_times(result, *floor_ms);
      }
      std::fflush(stdout);
      report["results"].push_back(std::move(result));
    }
  }
  if (!as_text) print(report.dump(2) + "\n");
  return 0;
}

}  // namespace

std::vector<Command> bench_commands() {
  return {{
      .name = "bench",
      .summary = "Times each pass on this GPU.",
      .description = "Times the passes for an SDR game whose light is guessed (expand), one whose scene is "
                     "read (read) and an HDR10 game (tonemap) with GPU timestamps, using your settings. The "
                     "floor beside them is a pass that only reads each pixel and writes it.",
      .options = {{.name = "--size",
                   .help = "A size to time, in place of 1280x800, 1080p, 1440p and 4K.",
                   .value_name = "WxH",
                   .many = true},
                  {.name = "--image", .help = "An SDR screenshot to use as the frame.", .value_name = "FILE"},
                  {.name = "--frames",
                   .help = "Frames for each figure; by default, about half a second of them.",
                   .value_name = "COUNT"},
                  {.name = "--statistics",
                   .help = "Runs nothing, and prints what the driver's compiler says of each pass."},
                  {.name = "--json", .help = "Prints one JSON object."},
                  set_option(),
                  device_option()},
      .run = run_bench,
  }};
}

}  // namespace hdrlift
