#pragma once

#include "core/base/error.hpp"
#include "core/image/image.hpp"

namespace hdrlift {

/// The largest picture that a reader takes. The default holds 8K, and takes about 2 GB to convert.
struct SizeLimit {
  uint32_t side = 16384;
  uint32_t megapixels = 36;

  /// Readers call this with the size that a header states, before they decode or allocate. Throws Error.
  Extent check(int64_t width, int64_t height) const {
    if (width <= 0 || height <= 0) throw Error("damaged: it states a size of {}x{}", width, height);
    if (width > side || height > side || width * height > int64_t{megapixels} * 1'000'000) {
      throw Error("{}x{} is past the limit of {} megapixels and {} pixels a side; scale it down first", width,
                  height, megapixels, side);
    }
    return {static_cast<uint32_t>(width), static_cast<uint32_t>(height)};
  }

  /// The largest file worth reading: four channels of 32 bits, not compressed, and room for metadata.
  size_t file_bytes() const { return (size_t{megapixels} * 16 + 16) * 1'000'000; }
};

}  // namespace hdrlift
