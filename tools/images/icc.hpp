#pragma once

#include "tools/images/decoded.hpp"

/// ICC profiles (ICC.1:2022), through Little CMS.
namespace hdrlift {

/// Replaces the picture's profile with the other tags that say the same. Where there are none, as for a
/// profile made of tables, the pixels are converted. A profile that cannot be used leaves a remark.
void apply_icc(Decoded& picture);

/// From the profile's colorant tags, if it has them.
std::optional<Primaries> icc_primaries(std::string_view profile);

/// Empty without Little CMS.
std::string srgb_profile();

}  // namespace hdrlift
