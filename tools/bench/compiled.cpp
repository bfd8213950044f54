#include "tools/bench/compiled.hpp"

#include <spirv/unified1/spirv.h>

namespace hdrlift {
namespace {

/// Calls `visit(opcode, words)` for each instruction of a SPIR-V module.
template <typename Word, typename Visit>
void for_each_instruction(std::span<Word> module, Visit visit) {
  constexpr size_t kHeaderWords = 5;
  for (auto rest = module.subspan(kHeaderWords); !rest.empty();
       rest = rest.subspan(rest[0] >> SpvWordCountShift))
    visit(rest[0] & SpvOpCodeMask, rest);
}

uint32_t workgroup_size(const Shader& shader) {
  uint32_t size = 0;
  for_each_instruction(shader.words, [&](uint32_t opcode, auto words) {
    if (opcode == SpvOpExecutionMode && words[2] == SpvExecutionModeLocalSize)
      size = words[3] * words[4] * words[5];
  });
  return size;
}

}  // namespace

Shader CompilerProbe::unrolled(const Shader& shader) {
  const auto [entry, added] =
      unrolled_.try_emplace(shader.words.data(), shader.words.begin(), shader.words.end());
  if (added) {
    for_each_instruction(std::span(entry->second), [](uint32_t opcode, auto words) {
      if (opcode == SpvOpLoopMerge)
        words[3] = (words[3] & ~SpvLoopControlDontUnrollMask) | SpvLoopControlUnrollMask;
    });
  }
  return {entry->second};
}

std::vector<ProbedPass> CompilerProbe::compile(const Plan& plan) {
  std::vector<ProbedPass> passes;
  Plan straight = plan;
  const auto add = [&](Pass& pass, Extent groups) {
    passes.push_back({pass.name, groups.pixels(), workgroup_size(pass.shader)});
    pass.shader = unrolled(pass.shader);
  };
  for (Pass& pass : straight.program.analysis) add(pass, pass.groups);
  for (Drawing& drawing : straight.program.drawings)
    add(drawing.pass, groups_for(drawing.area, drawing.tile));

  const std::vector<PassStatistics> real = gpu_.statistics(plan);
  const std::vector<PassStatistics> counted = gpu_.statistics(straight);
  for (size_t index = 0; index < passes.size(); ++index) {
    passes[index].statistics = real.at(index).values;
    passes[index].unrolled = counted.at(index).values;
  }
  return passes;
}

}  // namespace hdrlift
