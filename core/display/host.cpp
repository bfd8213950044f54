#include "core/display/host.hpp"

#include <array>
#include <map>

#include "core/base/text.hpp"
#include "core/display/levels.hpp"

namespace hdrlift {
namespace {

constexpr std::array<std::pair<const char*, std::optional<double> CompositorReport::*>, 5> kHostLevels{
    {{"reference", &CompositorReport::reference_nits},
     {"white", &CompositorReport::sdr_white_nits},
     {"peak", &CompositorReport::peak_nits},
     {"full_frame", &CompositorReport::full_frame_nits},
     {"black", &CompositorReport::black_nits}}};
constexpr std::array<std::pair<const char*, Compositor>, 2> kHostNames{
    {{"kwin", Compositor::kwin}, {"hyprland", Compositor::hyprland}}};

std::optional<Primaries> parse_primaries(std::string_view text) {
  std::vector<double> values;
  for (const std::string& part : split(text, ',')) values.push_back(parse_nits(part).value_or(0));
  if (values.size() != 6) return std::nullopt;
  return Primaries{{values[0], values[1]}, {values[2], values[3]}, {values[4], values[5]}, kD65};
}

}  // namespace

std::string encode_host_report(const CompositorReport& report) {
  std::vector<std::string> parts;
  for (const auto& [name, compositor] : kHostNames) {
    if (report.compositor == compositor) parts.push_back(strf("compositor={}", name));
  }
  if (!report.connector.empty()) parts.push_back("connector=" + report.connector);
  for (const auto& [name, level] : kHostLevels) {
    if (report.*level) parts.push_back(strf("{}={:g}", name, *(report.*level)));
  }
  if (report.primaries) {
    const auto& [red, green, blue, white] = *report.primaries;
    parts.push_back(
        strf("primaries={:g},{:g},{:g},{:g},{:g},{:g}", red.x, red.y, green.x, green.y, blue.x, blue.y));
  }
  return join(parts, ";");
}

CompositorReport decode_host_report(std::string_view text) {
  std::map<std::string, std::string> values;
  for (const std::string& part : split(text, ';')) {
    const size_t equals = part.find('=');
    if (equals != std::string::npos) values[part.substr(0, equals)] = part.substr(equals + 1);
  }
  CompositorReport report{.hdr = true,
                          .primaries = parse_primaries(values["primaries"]),
                          .connector = printable(values["connector"])};
  for (const auto& [name, compositor] : kHostNames) {
    if (values["compositor"] == name) report.compositor = compositor;
  }
  for (const auto& [name, level] : kHostLevels) report.*level = parse_nits(values[name]);
  return report;
}

}  // namespace hdrlift
