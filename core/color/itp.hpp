#pragma once

#include "core/color/rgb.hpp"

namespace hdrlift {

/// I, Ct and Cp (BT.2100, PQ) of linear BT.2020 light in nits.
Rgb ictcp(const Rgb& bt2020_nits);
/// The colour difference of BT.2124 between two linear BT.2020 colours in nits. 1 is just noticeable.
double delta_e_itp(const Rgb& first_nits, const Rgb& second_nits);

}  // namespace hdrlift
