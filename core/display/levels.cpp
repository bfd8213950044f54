#include "core/display/levels.hpp"

#include <charconv>

#include "core/color/transfer.hpp"

namespace hdrlift {

std::optional<double> parse_nits(std::string_view text) {
  double nits = 0;
  const char* end = text.data() + text.size();
  const auto [stop, problem] = std::from_chars(text.data(), end, nits);
  const bool valid = problem == std::errc() && stop == end && nits >= 0 && nits <= kPqPeakNits;
  return valid ? std::optional(nits) : std::nullopt;
}

}  // namespace hdrlift
