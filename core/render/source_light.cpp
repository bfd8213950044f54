#include "core/render/source_light.hpp"

#include "core/color/hlg.hpp"
#include "spirv/interface.h"

namespace hdrlift {

bool is_sdr_screen(const PlanInput& input) {
  return input.target.encoding == Encoding::sdr && input.display.headroom() <= 1;
}

double source_white_nits(const PlanInput& input) {
  return is_sdr_screen(input) ? kReferenceWhiteNits : input.display.signal_white_nits();
}

Matrix source_to_light(const PlanInput& input, const Primaries& primaries) {
  const Source& source = input.source;
  const double white_nits = source_white_nits(input);
  double unit_nits = white_nits;
  if (source.transfer == Transfer::pq) unit_nits = kPqPeakNits;
  if (source.transfer == Transfer::hlg) unit_nits = kHlgPeakNits;
  if (source.transfer == Transfer::linear) unit_nits = source.unit_nits.value_or(white_nits);
  return convert_primaries(source.primaries, primaries) * (unit_nits / white_nits);
}

std::map<uint32_t, uint32_t> source_constants(const PlanInput& input) {
  return {{glsl::constant::kSourceTransfer, static_cast<uint32_t>(input.source.transfer)},
          {glsl::constant::kSourceSdrTransfer, static_cast<uint32_t>(input.settings.expand.sdr_transfer)}};
}

std::optional<double> plausible_peak_nits(const HdrMetadata& metadata) {
  // 0 means "unknown" (CTA-861), and the top of PQ is what a game sends when it has not looked. Each
  // comparison is false for NaN.
  const auto plausible = [](double nits) { return nits >= 100 && nits < kPqPeakNits; };
  if (plausible(metadata.max_cll_nits) && !(metadata.max_fall_nits > metadata.max_cll_nits)) {
    return metadata.max_cll_nits;
  }
  if (plausible(metadata.max_nits) && !(metadata.min_nits >= metadata.max_nits)) return metadata.max_nits;
  return std::nullopt;
}

std::optional<double> stated_peak(const PlanInput& input) {
  if (input.source.transfer == Transfer::sdr) return 1;
  const TonemapSettings& settings = input.settings.tonemap;
  std::optional<double> nits = settings.source_peak_nits;
  if (!nits && settings.use_metadata && input.source.metadata)
    nits = plausible_peak_nits(*input.source.metadata);
  if (!nits) return std::nullopt;
  return *nits / source_white_nits(input);
}

}  // namespace hdrlift
