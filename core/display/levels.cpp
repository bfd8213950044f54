#include "core/display/levels.hpp"

#include <charconv>
#include <memory>

#include "core/color/transfer.hpp"

namespace hdrlift {

std::optional<double> parse_nits(std::string_view text) {
  double nits = 0;
  const char* begin = std::to_address(text.begin());
  const char* end = begin + text.size();
  const auto [stop, problem] = std::from_chars(begin, end, nits);
  const bool valid = problem == std::errc() && stop == end && nits >= 0 && nits <= kPqPeakNits;
  return valid ? std::optional(nits) : std::nullopt;
}

}  // namespace hdrlift
