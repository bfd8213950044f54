#include "tools/tune/picture.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <mutex>

#include "tools/images/pipeline.hpp"
#include "tools/images/source_image.hpp"

namespace hdrlift::tune {
namespace {

/// The share of the screen's light that white is shown at.
constexpr double kShownWhite = 0.6;
/// A screenshot is rendered again at each step of a slider.
constexpr uint32_t kLongestRenderedSide = 2048;

/// Averages squares of pixels, until the picture is no larger than it is rendered at.
Image shrunk(Image image) {
  const uint32_t step = (std::max(image.size.width, image.size.height) - 1) / kLongestRenderedSide + 1;
  if (step == 1) return image;
  Image small({std::max(image.size.width / step, 1U), std::max(image.size.height / step, 1U)});
  for (uint32_t y = 0; y < small.size.height; ++y) {
    for (uint32_t x = 0; x < small.size.width; ++x) {
      Rgb sum;
      for (uint32_t part = 0; part < step * step; ++part) {
        sum = sum + image
                        .at(std::min(x * step + part % step, image.size.width - 1),
                            std::min(y * step + part / step, image.size.height - 1))
                        .rgb();
      }
      small.at(x, y) = sum * (1.0 / (step * step));
    }
  }
  return small;
}

/// The readers take a file. This one is in memory, so nothing that the page sends reaches a disk.
SourceImage read_dropped(std::string_view bytes) {
  const FileDescriptor memory(memfd_create("hdrlift-screenshot", MFD_CLOEXEC));
  if (!memory || write(memory.get(), bytes.data(), bytes.size()) != std::ssize(bytes))
    throw Error("cannot keep the screenshot: {}", system_message(errno));
  const std::string file = strf("/proc/self/fd/{}", memory.get());
  try {
    return read_image(file);
  } catch (const Error& error) {
    std::string_view cause = error.what();
    if (cause.starts_with(file + ": ")) cause.remove_prefix(file.size() + 2);
    throw Error("cannot use that file: {}", cause);
  }
}

}  // namespace

Bitmap picture_for_page(const Capture& capture, bool split) {
  Image light = capture.after;
  for (uint32_t y = 0; split && y < light.size.height; ++y)
    std::copy_n(&capture.before.at(0, y), light.size.width / 2, &light.at(0, y));

  const double stops_of_headroom = std::max(std::log2(capture.peak_nits / capture.white_nits), 0.1);
  for (FloatPixel& pixel : light.pixels) {
    const double level = std::max(pixel.rgb().max() / capture.white_nits, 1.0);
    const double shown =
        std::min(kShownWhite + (1 - kShownWhite) * std::log2(level) / stops_of_headroom, 1.0);
    pixel = pixel.rgb() * (shown / level * capture.peak_nits / capture.white_nits);
  }
  return preview(light, capture);
}

struct Screenshot::State {
  std::atomic<int> count = 0;
  std::mutex mutex;
  SourceImage image;
  std::optional<Headless> gpu;
};

Screenshot::Screenshot() : state_(new State) {}

Screenshot::~Screenshot() = default;

void Screenshot::load(std::string_view bytes) {
  // One at a time, since a large picture takes gigabytes to decode.
  const std::lock_guard lock(state_->mutex);
  SourceImage image = read_dropped(bytes);
  image.signal = shrunk(std::move(image.signal));
  image.source.size = image.signal.size;
  state_->image = std::move(image);
  ++state_->count;
}

int Screenshot::count() const {
  return state_->count;
}

Capture Screenshot::render(Settings settings, const Display& display) {
  const std::lock_guard lock(state_->mutex);
  if (count() == 0) throw Error("there is no picture; start a game, or drop a screenshot on the page");
  if (!state_->gpu) state_->gpu.emplace(Headless::Options());
  settings.output.view = View::picture;
  PlanInput input = offline_input(settings);
  input.display = display;
  const SourceImage& image = state_->image;
  return {.before = source_nits(image, settings.expand.sdr_transfer, display.white_nits),
          .after = state_->gpu->render(plan_for(input, image.source, kNitsTarget), image.signal),
          .source_is_sdr = image.source.is_sdr(),
          .sdr_transfer = settings.expand.sdr_transfer,
          .white_nits = display.white_nits,
          .peak_nits = display.peak_nits,
          .full_frame_nits = display.full_frame_nits,
          .black_nits = display.black_nits};
}

}  // namespace hdrlift::tune
