#include <array>

#include "tools/manual/manual.hpp"

namespace hdrlift {
namespace {

using Writer = std::string (*)(const std::vector<Command>&);

constexpr std::array<std::pair<std::string_view, Writer>, 7> kWriters{{
    {"config", [](const auto& /*commands*/) { return default_config(); }},
    {"man", man_page},
    {"bash", bash_completion},
    {"zsh", zsh_completion},
    {"fish", fish_completion},
    {"keys", [](const auto& /*commands*/) { return key_reference(); }},
    {"commands", command_reference},
}};

int generate(const Arguments& arguments) {
  for (const auto& [name, write] : kWriters) {
    if (name == arguments.value("WHAT")) print(write(all_commands()));
  }
  return 0;
}

}  // namespace

std::vector<Command> generate_commands() {
  Option what{.name = "WHAT",
              .help =
                  "config, for a commented file of every key; man; bash, zsh or fish; or keys or commands, "
                  "for a reference in Markdown.",
              .required = true};
  for (const auto& [name, write] : kWriters) what.choices.emplace_back(name);
  return {{.name = "generate",
           .summary = "Prints a starting file of settings, the manual or shell completions.",
           .description = "The packages install the manual page and the completions.",
           .options = {what},
           .run = generate}};
}

}  // namespace hdrlift
