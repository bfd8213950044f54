#include "tools/images/color_tags.hpp"

#include "tools/images/chromaticities.hpp"
#include "tools/images/exif.hpp"
#include "tools/images/icc.hpp"

namespace hdrlift {
namespace {

template <typename Function>
void change_values(Decoded& picture, Function function) {
  for (FloatPixel& pixel : picture.signal.pixels) pixel = pixel.rgb().map(function);
  picture.bits = 16;
}

/// Narrow range puts black at 16 and white at 235, shifted up to the file's depth.
void widen_range(Decoded& picture) {
  const double to_8_bits = picture.bits == 16 ? 65535.0 / 256 : 255;
  change_values(picture, [&](double value) { return std::clamp((value * to_8_bits - 16) / 219, 0.0, 1.0); });
}

void apply_gamma(Decoded& picture, double gamma, double white = 1) {
  if (!(gamma > 0.1 && gamma < 10)) {
    picture.remarks.push_back(strf("its gamma of {:.3g} is unusable, so it is taken as sRGB", gamma));
  } else if (std::abs(gamma - kSdrGamma) > 0.03) {
    change_values(picture, [&](double value) {
      return std::pow(white * std::pow(std::max(value, 0.0), gamma), 1 / kSdrGamma);
    });
  }
}

/// ITU-T H.273, table 3. The curves of video cameras and of sRGB are all shown on the same SDR monitor.
Transfer apply_transfer(Decoded& picture, uint8_t code) {
  switch (code) {
    case cicp::kBt709:
    case 4:
    case 6:
    case 7:
    case 11:
    case 12:
    case cicp::kSrgb:
    case 14:
    case 15: return Transfer::sdr;
    case 5: apply_gamma(picture, 2.8); return Transfer::sdr;
    case cicp::kSmpte428: apply_gamma(picture, 2.6, 52.37 / 48); return Transfer::sdr;
    case cicp::kLinear: return Transfer::linear;
    case Cicp::kTransferPq: return Transfer::pq;
    case cicp::kHlg: return Transfer::hlg;
    default:
      throw Error(
          "its CICP colour tag names transfer function {}, which is not read; save it as sRGB, PQ or HLG",
          code);
  }
}

bool is_unspecified(uint8_t code) {
  // gamescope writes the reserved 0 for a copy of the screen's own buffer.
  return code == cicp::kUnspecified || code == 0;
}

Transfer choose_transfer(Decoded& picture) {
  const ColorTags& tags = picture.color;
  if (tags.linear) return Transfer::linear;
  if (tags.cicp && !is_unspecified(tags.cicp->transfer)) return apply_transfer(picture, tags.cicp->transfer);
  if (tags.gamma) {
    apply_gamma(picture, *tags.gamma);
  } else if (tags.cicp) {
    picture.remarks.emplace_back("its transfer function is unspecified, so it is taken as SDR");
  }
  return Transfer::sdr;
}

Primaries choose_primaries(Decoded& picture, Transfer transfer) {
  const ColorTags& tags = picture.color;
  std::optional<Primaries> stated = tags.primaries;
  if (tags.cicp && !is_unspecified(tags.cicp->primaries)) {
    stated = cicp_primaries(tags.cicp->primaries);
    if (!stated) {
      throw Error("its CICP colour tag names primaries {}; save it as BT.709, Display P3 or BT.2020",
                  tags.cicp->primaries);
    }
  }
  if (const auto adapted = stated ? adapted_to_d65(*stated) : std::nullopt) return *adapted;
  const bool is_hdr = transfer == Transfer::pq || transfer == Transfer::hlg;
  if (stated || tags.cicp) {
    picture.remarks.push_back(strf("its primaries are {}, so they are taken as {}",
                                   stated ? "unusable chromaticities" : "unspecified",
                                   is_hdr ? "BT.2020" : "BT.709"));
  }
  return is_hdr ? kBt2020 : kBt709;
}

std::optional<HdrMetadata> metadata_of(const ColorTags& tags, const Primaries& primaries) {
  const LightLevels levels = tags.levels.value_or(LightLevels{});
  const double peak_nits = tags.mastering_peak_nits.value_or(levels.max_cll_nits);
  if (peak_nits <= 0 && levels.max_cll_nits <= 0) return std::nullopt;
  return HdrMetadata{.primaries = primaries,
                     .max_nits = peak_nits,
                     .max_cll_nits = levels.max_cll_nits,
                     .max_fall_nits = levels.max_fall_nits};
}

}  // namespace

SourceImage interpret(Decoded decoded) {
  ColorTags& tags = decoded.color;
  const auto widen_if_narrow = [&] {
    if (tags.cicp && !std::exchange(tags.cicp->full_range, true)) widen_range(decoded);
  };
  widen_if_narrow();
  if ((!tags.icc.empty() || !tags.icc_name.empty()) && (!tags.cicp || is_unspecified(tags.cicp->transfer))) {
    apply_icc(decoded);
    widen_if_narrow();
  }

  Source source{.transfer = choose_transfer(decoded)};
  source.primaries = choose_primaries(decoded, source.transfer);
  source.bits = decoded.bits;
  if (source.transfer == Transfer::linear) {
    source.unit_nits = tags.unit_nits;
  } else {
    // A lossy codec overshoots.
    for (FloatPixel& pixel : decoded.signal.pixels)
      pixel = pixel.rgb().map([](double value) { return value > 0 ? std::min(value, 1.0) : 0; });
  }
  if (source.transfer == Transfer::pq) source.metadata = metadata_of(tags, source.primaries);

  Image signal = upright(std::move(decoded.signal), decoded.orientation);
  source.size = signal.size;
  return {std::move(signal), source, std::move(decoded.notes), std::move(decoded.remarks)};
}

}  // namespace hdrlift
