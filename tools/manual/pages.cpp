#include <array>

#include "core/base/text.hpp"
#include "core/base/version.hpp"
#include "core/settings/describe.hpp"
#include "core/settings/settings_file.hpp"
#include "tools/manual/manual.hpp"

namespace hdrlift {
namespace {

constexpr size_t kWidth = 100;

using Term = std::pair<const char*, const char*>;

constexpr std::array<Term, 9> kVariables{{
    {"HDRLIFT=1", "Turns the layer on. `hdrlift run` sets it."},
    {"HDRLIFT_DISABLE=1", "Keeps the layer off, whatever else is set."},
    {"HDRLIFT_SET=\"KEY=VALUE;KEY=VALUE\"", "Sets keys, over every file. Strings need no quotes."},
    {"HDRLIFT_CONFIG=FILE", "One more file of settings, read after the game's."},
    {"HDRLIFT_PROFILE=NAME", "Uses games/NAME.toml, whatever the game is called."},
    {"HDRLIFT_LOG=LEVEL",
     "debug, info, warning, error or off. The default shows warnings and one status line."},
    {"HDRLIFT_LOG_FILE=FILE", "Appends the log to a file, in place of the standard error."},
    {"HDRLIFT_ROUTE=ROUTE",
     "wayland, gamescope or untouched. `hdrlift run` sets it, so that the layer's advice fits."},
    {"HDRLIFT_GROUP=NAME", "Commands find only the games that have the same value. For scripts and tests."},
}};

constexpr std::array<Term, 4> kFiles{{
    {"~/.config/hdrlift/config.toml", "Your settings for every game. It follows XDG_CONFIG_HOME."},
    {"~/.config/hdrlift/games/NAME.toml",
     "Settings for one game. NAME is a Steam app id or an executable's name."},
    {"~/.config/hdrlift/displays/", "What `hdrlift calibrate` has saved."},
    {"/etc/xdg/hdrlift/", "config.toml and games/ for every user. Yours win, key by key."},
}};

constexpr const char* kExitStatus =
    "A command exits with 0 on success, 1 on a failure and 2 when the command line is wrong.";

std::vector<std::string> sections_with_top() {
  std::vector<std::string> sections = section_names();
  sections.insert(sections.begin(), "");
  return sections;
}

std::string default_of(const Key& key) {
  return format_value(key.get(Settings()));
}

/// "--set KEY=VALUE", or "FILE".
std::string term_of(const Option& option) {
  return option.name.starts_with('-') && !option.value_name.empty() ? option.name + " " + option.value_name
                                                                    : option.name;
}

std::string usage_of(const Command& command) {
  std::string options;
  std::string positionals;
  for (const Option& option : command.options) {
    (option.name.starts_with('-') ? options : positionals) +=
        strf(" {}{}{}", option.verbatim ? "-- " : "",
             option.required ? term_of(option) : "[" + term_of(option) + "]", option.many ? "..." : "");
  }
  return "hdrlift " + command.name + options + positionals;
}

std::string table_cell(std::string_view text) {
  return join(split(join(split(text, '\n'), " "), '|'), "\\|");
}

/// Text for roff, in which a backslash, a hyphen, and a dot or an apostrophe that starts a line are special.
std::string roff(std::string_view text) {
  std::string result = "\\&";
  bool bold = false;
  for (const char letter : text) {
    switch (letter) {
      case '\\': result += "\\e"; break;
      case '-': result += "\\-"; break;
      case '~': result += "\\(ti"; break;
      case '\n': result += "\n\\&"; break;
      case '`': result += (bold = !bold) ? "\\fB" : "\\fR"; break;
      default: result += letter;
    }
  }
  return result + "\n";
}

std::string roff_term(const std::string& term, std::string_view text) {
  return ".TP\n" + roff("`" + term + "`") + roff(text);
}

}  // namespace

std::string default_config() {
  std::string text = strf(
      "# Every key of hdrlift, with its default or an example. Copy this to ~/.config/hdrlift/config.toml, "
      "or to\n"
      "# games/NAME.toml beside it, and remove the # from what you change. A running game follows each "
      "save.\n"
      "\nversion = {}\n",
      kSettingsVersion);
  for (const std::string& section : sections_with_top()) {
    if (!section.empty()) text += strf("\n[{}]\n", section);
    for (const Key* key : keys_in(section)) {
      const Value value = key->get(Settings());
      const std::string takes = key->kind == Key::Kind::flag ? "" : " Takes " + accepted_values(*key) + ".";
      text += strf("\n{}\n# {} = {}\n", wrap(key->help + takes, kWidth, "## "),
                   split_key_name(key->name).leaf, format_value(is_set(value) ? value : key->example));
    }
  }
  return text;
}

std::string key_reference() {
  std::string text;
  for (const std::string& section : sections_with_top()) {
    text += strf("\n### {}\n\n| key | default | takes | meaning |\n|---|---|---|---|\n",
                 section.empty() ? "Above the first section" : "`[" + section + "]`");
    for (const Key* key : keys_in(section)) {
      text += strf("| `{}` | `{}` | {} | {} |\n", split_key_name(key->name).leaf, default_of(*key),
                   accepted_values(*key), table_cell(key->help));
    }
  }
  return text;
}

std::string command_reference(const std::vector<Command>& commands) {
  std::string text = strf("\n{}\n\n| command | does |\n|---|---|\n", kExitStatus);
  for (const Command& command : commands) {
    text +=
        strf("| [`{}`](#{}) | {} |\n", command.name, join(split(command.name, ' '), "-"), command.summary);
  }
  for (const Command& command : commands) {
    text += strf("\n### {}\n\n```\n{}\n```\n\n{}\n", command.name, usage_of(command),
                 wrap(command.summary + " " + command.description, kWidth));
    if (!command.options.empty()) text += "\n| argument | meaning |\n|---|---|\n";
    for (const Option& option : command.options) {
      text += strf("| `{}` | {} |\n", table_cell(term_of(option)), table_cell(option.help));
    }
  }
  text += "\n## Environment\n\n| variable | meaning |\n|---|---|\n";
  for (const auto& [name, meaning] : kVariables) text += strf("| `{}` | {} |\n", name, meaning);
  return text;
}

std::string man_page(const std::vector<Command>& commands) {
  std::string text = strf(".TH HDRLIFT 1 \"\" \"hdrlift {}\" \"User Commands\"\n.ad l\n.nh\n", version());
  text += ".SH NAME\nhdrlift \\- show SDR games in HDR, and fit HDR games to the display\n";
  text += ".SH SYNOPSIS\n" + roff("`hdrlift` COMMAND [OPTIONS]") + ".br\n" + roff("`HDRLIFT=1` GAME");
  text += ".SH DESCRIPTION\n" + roff(kProductSummary) +
          roff(
              "It is a Vulkan layer, and this command starts, tunes and checks it. In Steam, set a game's "
              "launch options to `hdrlift run -- %command%`.");
  text += ".SH COMMANDS\n";
  for (const Command& command : commands) {
    text += roff_term(usage_of(command), command.summary + " " + command.description) + ".RS\n";
    for (const Option& option : command.options) text += roff_term(term_of(option), option.help);
    text += ".RE\n";
  }
  text +=
      ".SH SETTINGS\n" + roff(
                             "Each key is shown with its default. In a file, `display.peak_nits` may also be "
                             "written as `peak_nits` under `[display]`.");
  for (const Key& key : all_keys()) {
    text += roff_term(key.name + " = " + default_of(key), key.help + " Takes " + accepted_values(key) + ".");
  }
  text += ".SH ENVIRONMENT\n";
  for (const auto& [name, meaning] : kVariables) text += roff_term(name, meaning);
  text += ".SH FILES\n";
  for (const auto& [name, meaning] : kFiles) text += roff_term(name, meaning);
  return text + ".SH EXIT STATUS\n" + roff(kExitStatus);
}

}  // namespace hdrlift
