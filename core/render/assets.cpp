#include "core/render/assets.hpp"

namespace hdrlift {

Assets load_assets(const Settings& /*settings*/) {
  return {};
}

}  // namespace hdrlift
