#include "core/render/recording.hpp"

namespace hdrlift {
namespace {

std::array<int32_t, 2> point(uint32_t x, uint32_t y) {
  return {static_cast<int32_t>(x), static_cast<int32_t>(y)};
}

class Recorder {
 public:
  Recorder(const vk::Commands& commands, const Recording& frame)
      : commands_(commands), gpu_(commands.gpu()), buffer_(commands.get()), frame_(frame) {}

  void record() {
    if (frame_.queries) gpu_.CmdResetQueryPool(buffer_, frame_.queries, 0, kMaxTimestamps);
    // A present may have no semaphores, so this waits for all earlier work. It also orders frame after frame.
    commands_.barrier(vk::kAnything, vk::kCompute | vk::kTransfer);
    commands_.transition(frame_.source, frame_.resting_layout, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
                         vk::kAnything, kSampling);
    const VkImageLayout written =
        frame_.band ? VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL : VK_IMAGE_LAYOUT_GENERAL;
    const vk::Scope writing = frame_.band ? kCopying : vk::kCompute;
    commands_.transition(frame_.target, VK_IMAGE_LAYOUT_UNDEFINED, written, vk::kAnything, writing);
    fill_resources();

    stamp();
    analyse();
    if (frame_.band) {
      draw_in_bands();
    } else {
      draw(0, frame_.size.height);
    }
    stamp();

    commands_.barrier(vk::kCompute | vk::kTransfer, vk::kTransfer);
    const VkBufferCopy tallies{.dstOffset = frame_.meter_offset, .size = sizeof(glsl::Meter)};
    gpu_.CmdCopyBuffer(buffer_, frame_.meter, frame_.results, 1, &tallies);

    constexpr vk::Scope kLater{VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0};
    commands_.transition(frame_.source, VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL, frame_.resting_layout,
                         kSampling, kLater);
    commands_.transition(frame_.target, written, frame_.resting_layout, writing, kLater);
    if (frame_.queries) {
      gpu_.CmdCopyQueryPoolResults(buffer_, frame_.queries, 0, stamps_, frame_.results, frame_.times_offset,
                                   sizeof(uint64_t), VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT);
    }
    commands_.barrier(vk::kCompute | vk::kTransfer, vk::kHost);
  }

 private:
  static constexpr vk::Scope kSampling{VK_PIPELINE_STAGE_COMPUTE_SHADER_BIT, VK_ACCESS_SHADER_READ_BIT};
  static constexpr vk::Scope kCopying{VK_PIPELINE_STAGE_TRANSFER_BIT, VK_ACCESS_TRANSFER_WRITE_BIT};

  void fill_resources() const {
    gpu_.CmdFillBuffer(buffer_, frame_.meter, 0, VK_WHOLE_SIZE, 0);
    for (const auto& resource : frame_.executable.resources) {
      if (resource->filled_by != commands_.family()) resource->record_filling(commands_);
    }
    commands_.barrier(vk::kTransfer, vk::kCompute);
  }

  void stamp() {
    if (frame_.queries && stamps_ < kMaxTimestamps) {
      gpu_.CmdWriteTimestamp(buffer_, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, frame_.queries, stamps_++);
    }
  }

  void dispatch(const Step& step, Extent groups, const glsl::Drawing& block) const {
    const CompiledPass& compiled = *step.compiled;
    const VkPipelineLayout layout = compiled.layout.get();
    const std::array sets{frame_.common_set, step.set.get()};
    gpu_.CmdBindPipeline(buffer_, VK_PIPELINE_BIND_POINT_COMPUTE, compiled.pipeline.get());
    gpu_.CmdBindDescriptorSets(buffer_, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, sets[1] ? 2 : 1,
                               sets.data(), 0, nullptr);
    gpu_.CmdPushConstants(buffer_, layout, VK_SHADER_STAGE_COMPUTE_BIT, 0, sizeof block, &block);
    gpu_.CmdDispatch(buffer_, groups.width, groups.height, 1);
  }

  void analyse() {
    const Executable& executable = frame_.executable;
    for (size_t index = 0; index < executable.analysis.size(); ++index) {
      const Pass& pass = executable.program.analysis[index];
      if (!pass.when.holds(frame_.extras)) continue;
      dispatch(executable.analysis[index], pass.groups, {});
      commands_.barrier(vk::kCompute, vk::kCompute);
      stamp();
    }
  }

  /// Runs the part of each drawing that lies in these rows.
  void draw(uint32_t first_row, uint32_t end_row) const {
    const Executable& executable = frame_.executable;
    bool is_first = true;
    for (size_t index = 0; index < executable.drawings.size(); ++index) {
      const Drawing& drawing = executable.program.drawings[index];
      if (!drawing.pass.when.holds(frame_.extras)) continue;
      const uint32_t top = std::max(drawing.top, first_row);
      const uint32_t bottom = std::min(drawing.top + drawing.area.height, end_row);
      const uint32_t right = std::min(drawing.left + drawing.area.width, frame_.size.width);
      if (top >= bottom || drawing.left >= right) continue;
      if (!std::exchange(is_first, false)) commands_.barrier(vk::kCompute, vk::kCompute);
      dispatch(executable.drawings[index], groups_for({right - drawing.left, bottom - top}, drawing.tile),
               {.origin = point(drawing.left, top),
                .end = point(right, bottom),
                .corner = point(drawing.left, drawing.top),
                .stored_origin = point(0, first_row)});
    }
  }

  void draw_in_bands() const {
    commands_.transition(frame_.band, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL, vk::kAnything,
                         vk::kCompute);
    for (uint32_t top = 0; top < frame_.size.height; top += kBandRows) {
      const uint32_t rows = std::min(kBandRows, frame_.size.height - top);
      if (top > 0) commands_.barrier(vk::kCompute | vk::kTransfer, vk::kCompute);
      draw(top, top + rows);
      commands_.barrier(vk::kCompute | vk::kTransfer, vk::kTransfer);
      const VkImageCopy region{.srcSubresource = vk::kFirstLayer,
                               .dstSubresource = vk::kFirstLayer,
                               .dstOffset = {0, static_cast<int32_t>(top), 0},
                               .extent = {frame_.size.width, rows, 1}};
      gpu_.CmdCopyImage(buffer_, frame_.band, VK_IMAGE_LAYOUT_GENERAL, frame_.target,
                        VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    }
  }

  const vk::Commands& commands_;
  const vk::Gpu& gpu_;
  VkCommandBuffer buffer_;
  const Recording& frame_;
  uint32_t stamps_ = 0;
};

}  // namespace

void record_frame(vk::Commands& commands, const Recording& frame) {
  commands.begin();
  Recorder(commands, frame).record();
  commands.end();
}

}  // namespace hdrlift
