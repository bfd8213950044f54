#pragma once

#include <map>

#include "tools/gpu/headless.hpp"

namespace hdrlift {

/// What the driver's compiler makes of one pass.
struct ProbedPass {
  using Values = std::vector<std::pair<std::string, double>>;

  std::string name;
  uint64_t workgroups = 0;
  uint32_t workgroup_size = 0;
  Values statistics;
  /// The same with every loop marked for unrolling, so that estimates of cycles count each turn of a loop
  /// whose length is fixed.
  Values unrolled;
};

/// Compiles plans and runs nothing. It owns shaders that the device goes on referring to, so it must live as
/// long as `gpu` is used. One thread at a time may call it.
class CompilerProbe {
 public:
  explicit CompilerProbe(Headless& gpu) : gpu_(gpu) {}

  std::vector<ProbedPass> compile(const Plan& plan);

 private:
  Shader unrolled(const Shader& shader);

  Headless& gpu_;
  std::map<const uint32_t*, std::vector<uint32_t>> unrolled_;
};

}  // namespace hdrlift
