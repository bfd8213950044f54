#include <dlfcn.h>
#include <elf.h>

#include <algorithm>
#include <array>
#include <fstream>

#include "core/base/text.hpp"
#include "core/settings/locations.hpp"
#include "tools/doctor/checks.hpp"

namespace hdrlift {
namespace {

using enum Finding::Level;

struct Architecture {
  const char* layer;
  int bits;
  /// Few games are 32-bit.
  Finding::Level when_unusable;
};
constexpr std::array<Architecture, 2> kArchitectures{{
    {"VK_LAYER_HDRLIFT_x86_64", 64, failure},
    {"VK_LAYER_HDRLIFT_x86", 32, warning},
}};

/// Parts of layers' names in lower case, and why each gets in the way.
constexpr std::array<std::pair<std::string_view, const char*>, 5> kConflicts{{
    {"autohdr", "also turns SDR into HDR"},
    {"hdr_wsi", "describes the window's colours itself, which ends the game when the driver does so too"},
    {"vkbasalt", "has effects made for SDR, and may be handed the HDR picture"},
    {"reshade", "has effects made for SDR, and may be handed the HDR picture"},
    {"frame_generation", "replaces the swapchain too, and may not take an HDR one"},
}};

constexpr const char* kInstallAgain = "Install hdrlift again, from a package or the tarball.";

std::vector<Manifest> named(std::vector<Manifest> manifests, std::string_view name) {
  std::erase_if(manifests, [&](const Manifest& manifest) { return manifest.name != name; });
  return manifests;
}

std::optional<std::string> library_problem(const Path& library, int bits) {
  std::array<char, EI_NIDENT> header{};
  if (!std::ifstream(library, std::ios::binary).read(header.data(), header.size())) return "cannot be read";
  if (!std::string_view(header.data(), header.size()).starts_with(ELFMAG) ||
      header[EI_CLASS] != (bits == 64 ? ELFCLASS64 : ELFCLASS32)) {
    return strf("is not a {}-bit library", bits);
  }
  if (bits != sizeof(void*) * 8 || dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL)) return std::nullopt;
  return strf("does not load: {}", dlerror());
}

Finding check_architecture(const Architecture& wanted, const std::vector<Manifest>& visible,
                           const std::vector<Manifest>& own) {
  if (visible.empty() && own.empty()) {
    return {wanted.when_unusable, strf("the layer for {}-bit games is not installed", wanted.bits),
            "Install a package or the tarball, which hold both layers."};
  }
  const Manifest& used = visible.empty() ? own.front() : visible.front();
  if (const auto problem = library_problem(used.library, wanted.bits)) {
    return {
        wanted.when_unusable,
        strf("{} names {}, which {}", used.file.string(), used.library.lexically_normal().string(), *problem),
        strf("Remove that manifest if it is left over. {}", kInstallAgain)};
  }
  if (visible.empty()) {
    return {
        warning,
        strf("HDRLIFT=1 alone does not find the {}-bit layer in {}", wanted.bits, install_prefix().string()),
        "Start games with `hdrlift run`, or install to ~/.local, /usr/local or /usr."};
  }
  for (const std::vector<Manifest>* copies : {&visible, &own}) {
    for (const Manifest& copy : *copies) {
      if (std::error_code missing; std::filesystem::equivalent(copy.library, used.library, missing)) continue;
      return {warning,
              strf("the {}-bit layer is installed twice: {} hides {}", wanted.bits, used.file.string(),
                   copy.file.string()),
              "Uninstall the one that you do not want."};
    }
  }
  return {ok, strf("{}-bit: {}", wanted.bits, used.file.string())};
}

}  // namespace

Findings check_layer(const std::vector<Manifest>& visible, const std::vector<Manifest>& own) {
  Findings findings;
  for (const Architecture& wanted : kArchitectures) {
    findings.push_back(check_architecture(wanted, named(visible, wanted.layer), named(own, wanted.layer)));
  }
  for (const Manifest& manifest : named(visible, "")) {
    if (!manifest.file.filename().string().starts_with("hdrlift")) continue;
    findings.push_back({failure, manifest.file.string() + " is damaged", kInstallAgain});
  }
  if (environment("HDRLIFT_DISABLE")) {
    findings.push_back({failure, "HDRLIFT_DISABLE is set, which turns the layer off", "Unset it."});
  }
  const std::string filter = lower(environment("VK_LOADER_LAYERS_DISABLE").value_or(""));
  for (const std::string& pattern : split(filter, ',')) {
    if (pattern != "~all~" && pattern != "~implicit~" && pattern != "*" &&
        pattern.find("hdrlift") == std::string::npos)
      continue;
    findings.push_back({failure, strf("VK_LOADER_LAYERS_DISABLE has {}, which turns the layer off", pattern),
                        "Unset it, or take that out of it."});
  }
  return findings;
}

Findings check_other_layers(const std::vector<Manifest>& visible) {
  Findings findings;
  for (const Manifest& manifest : visible) {
    for (const auto& [part, reason] : kConflicts) {
      if (!manifest.active || lower(manifest.name).find(part) == std::string::npos) continue;
      const std::string text = strf("{} is on, and {}", manifest.name, reason);
      if (std::ranges::count(findings, text, &Finding::text) > 0) continue;
      findings.push_back(
          {warning, text,
           manifest.disable_variable.empty()
               ? "If a game fails or looks wrong, remove " + manifest.file.string() + "."
               : "If a game fails or looks wrong, start it with " + manifest.disable_variable + "=1."});
    }
  }
  if (findings.empty()) findings.push_back({ok, "none that is known to conflict is on"});
  return findings;
}

}  // namespace hdrlift
