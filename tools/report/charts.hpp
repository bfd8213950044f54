#pragma once

#include <string>

#include "tools/report/analysis.hpp"

/// Each chart is one <svg> element, styled by the classes in page.html.
namespace hdrlift {

std::string histogram_chart(const Analysis& analysis, const Capture& capture);
std::string tone_curve_chart(const Analysis& analysis, const Capture& capture);
std::string gamut_chart(const Analysis& analysis);

}  // namespace hdrlift
