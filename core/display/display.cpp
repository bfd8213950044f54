#include "core/display/display.hpp"

#include "core/display/resolve.hpp"

namespace hdrlift {

Display described_display(const DisplaySettings& settings) {
  return resolve_described_display(settings).display;
}

}  // namespace hdrlift
