// What hdrlift adds to the time that a game takes to record a frame, on one thread and on eight. Frames with
// it and without it take turns.
#include <barrier>
#include <ctime>
#include <deque>
#include <thread>

#include "core/base/text.hpp"
#include "core/render/expand/scene/statistics.hpp"
#include "tests/tracking/cost/costs.hpp"
#include "tests/tracking/recording.hpp"

namespace hdrlift::test {
namespace {

constexpr int kPasses = 200;
constexpr int kDrawsInPass = 25;
constexpr int kBarriersForPass = 5;
constexpr int kFrames = 301;

constexpr uint32_t kCorner[] = {
#include "spirv/test_corner.inc"
};

/// Every other texture is a float one, and so is followed.
class Engine {
 public:
  explicit Engine(bool with_layer) : game_(start_game(with_layer ? "" : nullptr)) {
    const vk::Gpu& gpu = game_.gpu();
    const VkPushConstantRange object{VK_SHADER_STAGE_VERTEX_BIT, 0, 16};
    layout_ = vk::make(gpu, VkPipelineLayoutCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr,
                                                       0, 0, nullptr, 1, &object});
    for (const VkFormat format : kFormats) pipelines_.push_back(make_pipeline(format));
    for (size_t index = 0; index < kTextures; ++index)
      textures_.emplace_back(gpu, target_info(kFormats[index % 2]));
  }

  const Game& game() const { return game_; }

  /// Returns the calling thread's CPU time in seconds.
  double record(vk::Commands& commands, int passes) const {
    commands.begin();
    const double start = thread_seconds();
    for (int pass = 0; pass < passes; ++pass) record_pass(commands.get(), pass);
    commands.end();
    return thread_seconds() - start;
  }

 private:
  static constexpr size_t kTextures = 64;
  static constexpr std::array kFormats{kHalf, VK_FORMAT_R8G8B8A8_UNORM};

  static double thread_seconds() {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e9;
  }

  vk::Pipeline make_pipeline(VkFormat format) const {
    const vk::Gpu& gpu = game_.gpu();
    const vk::ShaderModule module =
        vk::make(gpu, VkShaderModuleCreateInfo{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                               sizeof kCorner, kCorner});
    const VkPipelineShaderStageCreateInfo stage{VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                                                nullptr,
                                                0,
                                                VK_SHADER_STAGE_VERTEX_BIT,
                                                module.get(),
                                                "main"};
    const VkPipelineVertexInputStateCreateInfo input{
        VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO};
    const VkPipelineInputAssemblyStateCreateInfo assembly{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
        .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST};
    const VkPipelineRasterizationStateCreateInfo raster{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
        .rasterizerDiscardEnable = VK_TRUE,
        .lineWidth = 1};
    const VkPipelineRenderingCreateInfo targets{VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO, nullptr, 0,
                                                1, &format};
    const VkGraphicsPipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                                            .pNext = &targets,
                                            .stageCount = 1,
                                            .pStages = &stage,
                                            .pVertexInputState = &input,
                                            .pInputAssemblyState = &assembly,
                                            .pRasterizationState = &raster,
                                            .layout = layout_.get()};
    VkPipeline made{};
    vk::check(vkCreateGraphicsPipelines(gpu.device, {}, 1, &info, nullptr, &made),
              "vkCreateGraphicsPipelines");
    return {gpu, made};
  }

  void record_pass(VkCommandBuffer buffer, int pass) const {
    for (int index = kBarriersForPass - 1; index >= 0; --index) {
      const VkImageLayout layout = index == 0 ? kAttached : kSampled;
      const VkImageMemoryBarrier barrier{VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                         nullptr,
                                         scope_of(kAttached).access,
                                         scope_of(layout).access,
                                         VK_IMAGE_LAYOUT_UNDEFINED,
                                         layout,
                                         VK_QUEUE_FAMILY_IGNORED,
                                         VK_QUEUE_FAMILY_IGNORED,
                                         textures_[(pass + index) % kTextures].image.get(),
                                         vk::kWholeImage};
      vkCmdPipelineBarrier(buffer, scope_of(kAttached).stages, scope_of(layout).stages, 0, 0, nullptr, 0,
                           nullptr, 1, &barrier);
    }
    const VkRenderingAttachmentInfo colour{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                           .imageView = textures_[pass % kTextures].view.get(),
                                           .imageLayout = kAttached};
    const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                               .renderArea = {{}, {kSize.width, kSize.height}},
                               .layerCount = 1,
                               .colorAttachmentCount = 1,
                               .pColorAttachments = &colour};
    const VkViewport viewport{0, 0, kSize.width, kSize.height, 0, 1};
    vkCmdBeginRendering(buffer, &info);
    vkCmdSetViewport(buffer, 0, 1, &viewport);
    vkCmdBindPipeline(buffer, VK_PIPELINE_BIND_POINT_GRAPHICS, pipelines_[pass % 2].get());
    for (int draw = 0; draw < kDrawsInPass; ++draw) {
      const std::array<float, 4> position{static_cast<float>(draw)};
      vkCmdPushConstants(buffer, layout_.get(), VK_SHADER_STAGE_VERTEX_BIT, 0, sizeof position,
                         position.data());
      vkCmdDraw(buffer, 3, 1, 0, 0);
    }
    vkCmdEndRendering(buffer);
  }

  Game game_;
  vk::PipelineLayout layout_;
  std::vector<vk::Pipeline> pipelines_;
  std::deque<Texture> textures_;
};

/// The median CPU time of a frame in microseconds, summed over the threads, for each engine.
std::array<double, 2> measure(const std::array<Engine, 2>& engines, int thread_count) {
  std::vector<std::array<std::array<double, 2>, kFrames>> seconds(thread_count);
  std::barrier together(thread_count);
  std::vector<std::jthread> threads;
  threads.reserve(thread_count);
  for (auto& own : seconds) {
    threads.emplace_back([&] {
      std::array commands{vk::Commands(engines[0].game().gpu(), 0), vk::Commands(engines[1].game().gpu(), 0)};
      for (int turn = 0; turn < 2 * kFrames; ++turn) {
        together.arrive_and_wait();
        own[turn / 2][turn % 2] = engines[turn % 2].record(commands[turn % 2], kPasses / thread_count);
      }
    });
  }
  threads.clear();

  std::array<double, 2> medians{};
  for (size_t side = 0; side < 2; ++side) {
    std::array<float, kFrames> sums{};
    for (const auto& own : seconds) {
      for (int frame = 0; frame < kFrames; ++frame) sums[frame] += static_cast<float>(own[frame][side]);
    }
    medians[side] = median(sums) * 1e6;
  }
  return medians;
}

}  // namespace

void report_recording_time() {
  constexpr double kTarget = 1.05;
  const std::array<Engine, 2> engines{Engine(false), Engine(true)};
  const auto barrier_of = [](const Engine& engine) { return engine.game().gpu().CmdPipelineBarrier; };
  if (barrier_of(engines[0]) == barrier_of(engines[1]))
    throw Error("hdrlift does not follow the commands. Add its share folder to XDG_DATA_DIRS.");
  for (const int threads : {1, 8}) {
    const auto [bare, followed] = measure(engines, threads);
    print_figure(strf("Recording a frame on {} thread{}", threads, threads > 1 ? "s" : ""),
                 strf("{:.3f} x no layer's {:.0f} us", followed / bare, bare), strf("{}", kTarget),
                 followed <= kTarget * bare);
  }
}

}  // namespace hdrlift::test
