#include <cstdio>

#include "tools/images/output.hpp"
#include "tools/images/pipeline.hpp"
#include "tools/images/scene_pair.hpp"
#include "tools/images/source_image.hpp"

namespace hdrlift {
namespace {

struct Job {
  Path input;
  Path output;
  OutputFormat format = OutputFormat::png;
};

std::vector<Job> jobs_into_folder(const std::vector<std::string>& inputs, const Path& folder,
                                  const std::string& ending) {
  const auto format = output_format("name." + ending);
  if (!format) throw Error("--format \"{}\" is not known; choose png, avif, jxl, jpg, exr or pfm", ending);
  std::vector<Job> jobs;
  std::map<Path, Path> input_of;
  for (const Path input : inputs) {
    const Path output = folder / input.filename().replace_extension(ending);
    if (const auto [first, added] = input_of.emplace(output, input); !added) {
      throw Error("{} and {} would both be written to {}; convert one of them on its own",
                  first->second.string(), input.string(), output.string());
    }
    jobs.push_back({input, output, *format});
  }
  return jobs;
}

std::vector<Job> list_jobs(const Arguments& arguments) {
  std::vector<std::string> inputs = arguments.values("FILE");
  for (std::string& name : inputs) name = typed_path(name);
  if (inputs.size() < 2)
    throw Error("name the output too: hdrlift convert IN OUT, or hdrlift convert IN... FOLDER");
  const Path last = inputs.back();
  inputs.pop_back();

  std::error_code missing;
  const bool new_folder = !std::filesystem::exists(last, missing) && !last.has_extension() &&
                          (inputs.size() > 1 || !last.has_filename() || arguments.has("--format"));
  if (new_folder || std::filesystem::is_directory(last, missing))
    return jobs_into_folder(inputs, last, lower(arguments.value("--format").value_or("png")));

  if (inputs.size() > 1)
    throw Error("{}: with several inputs, the last name must be a folder", last.string());
  const auto format = output_format(last);
  if (!format) throw Error("{}: the output's name must end in {}", last.string(), kOutputEndings);
  if (const auto asked = arguments.value("--format"); asked && output_format("name." + *asked) != format)
    throw Error("--format {} does not match {}; it is only needed with a folder", *asked, last.string());
  return {{inputs.front(), last, *format}};
}

/// False colour gains nothing from HDR, and every viewer shows SDR.
bool wants_sdr(const OutputSettings& output) {
  return output.simulate || (output.view != View::picture && output.view != View::split);
}

std::string convert(const SourceImage& image, OutputFormat format, const PlanInput& input, Headless& gpu) {
  const auto render = [&](const Target& target) {
    return gpu.render_settled(plan_for(input, image.source, target), image.signal);
  };
  const bool holds_floats = format == OutputFormat::pfm || format == OutputFormat::exr;
  if (!holds_floats && wants_sdr(input.settings.output))
    return encode_sdr(render({.encoding = Encoding::sdr, .bits = 8}), format);
  Capture frame{.after = render(kNitsTarget),
                .source_is_sdr = image.source.is_sdr(),
                .sdr_transfer = input.settings.expand.sdr_transfer,
                .white_nits = input.display.white_nits,
                .peak_nits = input.display.peak_nits};
  if (format == OutputFormat::jpeg) frame.before = source_nits(image, frame.sdr_transfer, frame.white_nits);
  return encode_hdr(frame, format);
}

int run_convert(const Arguments& arguments) {
  const std::vector<Job> jobs = list_jobs(arguments);
  std::optional<Path> scene;
  if (const auto name = arguments.value("--scene")) {
    if (jobs.size() > 1) throw Error("--scene goes with one frame; convert each pair on its own");
    refuse_to_replace(scene.emplace(typed_path(*name)), jobs.front().output);
  }
  for (const Job& writer : jobs) {
    // Only a file that is there already can be an input, which spares a large batch the comparison of all
    // pairs.
    std::error_code missing;
    if (!std::filesystem::exists(std::filesystem::weakly_canonical(writer.output, missing), missing))
      continue;
    for (const Job& reader : jobs) refuse_to_replace(reader.input, writer.output);
  }
  PlanInput input = offline_input(command_settings(arguments));
  Headless gpu({.device = arguments.value("--device").value_or("")});

  const auto process = [&](const Job& job) {
    const SourceImage image = read_image(job.input);
    if (scene) offer_scene(*scene, image, arguments, input.settings, gpu);
    write_file(job.output, convert(image, job.format, input, gpu));
    if (scene) tell_of_scene(*scene, gpu);
  };
  if (jobs.size() == 1) {
    process(jobs.front());
    return 0;
  }
  size_t failures = 0;
  for (size_t index = 0; index < jobs.size(); ++index) {
    const Job& job = jobs[index];
    const std::string progress =
        strf("[{}/{}] {} -> {}", index + 1, jobs.size(), job.input.string(), job.output.string());
    std::fprintf(stderr, "%s\n", printable(progress).c_str());
    try {
      process(job);
    } catch (const Error& error) {
      std::fprintf(stderr, "hdrlift: %s\n", printable(error.what()).c_str());
      ++failures;
    }
  }
  if (failures > 0) throw Error("{} of {} pictures could not be converted", failures, jobs.size());
  return 0;
}

}  // namespace

std::vector<Command> convert_commands() {
  const SizeLimit limit;
  return {{
      .name = "convert",
      .summary = "Runs the pipeline on pictures.",
      .description = strf(
          "Does to a picture what the layer does to a frame, for the display in the settings; the attached "
          "display is ignored. It reads {}. SDR is expanded, and HDR is tone mapped. The output's name picks "
          "its format: .png, .avif and .jxl are PQ in BT.2020, and .jpg is SDR with a gain map; all four are "
          "plain SDR with output.simulate or a false-colour output.view. .exr has white at 1.0; .pfm is in "
          "nits with BT.709 primaries, in and out. The limit is {} megapixels and {} pixels a side.",
          kInputFormats, limit.megapixels, limit.side),
      .options = {{.name = "FILE",
                   .help = "IN OUT, or several inputs and then a folder.",
                   .required = true,
                   .many = true},
                  set_option(),
                  {.name = "--format",
                   .help = "What to write into a folder: png (the default), avif, jxl, jpg, exr or pfm.",
                   .value_name = "FORMAT"},
                  scene_option(),
                  device_option()},
      .run = run_convert,
  }};
}

}  // namespace hdrlift
