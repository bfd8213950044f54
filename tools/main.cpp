#include <CLI/CLI.hpp>
#include <cstdio>
#include <ranges>

#include "core/base/error.hpp"
#include "core/base/version.hpp"
#include "core/settings/suggest.hpp"
#include "tools/cli/pasted.hpp"

namespace hdrlift {
namespace {

constexpr int kUsageStatus = 2;

void complain(const std::string& message) {
  std::fflush(stdout);
  for (const std::string& line : split(message, '\n')) {
    std::fputs(strf("hdrlift: {}\n", printable(line)).c_str(), stderr);
  }
}

std::string overview(const std::vector<Command>& commands, const std::string& prefix) {
  std::string text = strf("{}\n\nUsage: hdrlift COMMAND [OPTIONS]\n\nCommands:\n", kProductSummary);
  for (const Command& command : commands) {
    if (command.name.starts_with(prefix)) text += strf("  {:<16}{}\n", command.name, command.summary);
  }
  return text +
         "\n`hdrlift COMMAND --help` describes a command, and `hdrlift --version` prints the release.\n";
}

CLI::Option* declare(CLI::App& parser, const Option& option) {
  const bool positional = !option.name.starts_with('-');
  const std::string help = wrap(option.help, 70);
  if (!positional && option.value_name.empty()) return parser.add_flag(option.name, help);
  CLI::Option* declared = parser.add_option(option.name, CLI::callback_t(), help);
  declared->type_name(positional ? "" : option.value_name)->required(option.required);
  if (positional && option.many) declared->expected(1, -1)->allow_extra_args();
  if (option.many) declared->take_all();
  if (!option.choices.empty())
    declared->transform(CLI::IsMember(option.choices, CLI::ignore_case).description(""));
  return declared;
}

int run_command(const Command& command, const Words& words) {
  CLI::App parser(wrap(command.summary + " " + command.description, 100), "hdrlift " + command.name);
  parser.set_help_flag("-h,--help", "Prints this help.");
  const CommandLine line = divide_words(command, words);
  Arguments arguments;
  std::map<std::string, CLI::Option*> declared;
  for (const Option& option : command.options) {
    declared[option.name] = declare(parser, option);
    if (option.verbatim && !line.verbatim.empty()) {
      arguments.given[option.name] = line.verbatim;
      declared[option.name]->required(false);
    }
  }
  try {
    parser.parse(Words(line.own.rbegin(), line.own.rend()));
  } catch (const CLI::CallForHelp&) {
    print(parser.help());
    return 0;
  } catch (const CLI::ParseError& error) {
    complain(strf("{}; see `hdrlift {} --help`", error.what(), command.name));
    return kUsageStatus;
  }
  for (const auto& [name, option] : declared) {
    if (option->count() > 0) arguments.given[name] = option->results();
  }
  return command.run(arguments);
}

int dispatch(Words words) {
  if (!words.empty() && words[0] == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  const std::vector<Command> commands = all_commands();
  const std::string first = words.empty() ? "" : with_plain_dashes(words[0], {{.name = "--version"}});
  const std::string second = words.size() < 2 ? "" : with_plain_dashes(words[1], {});
  Words names;
  // Backwards, so that a command in a group is found before one with the group's own name.
  for (const Command& command : std::views::reverse(commands)) {
    if (command.name == first + " " + second) return run_command(command, {words.begin() + 2, words.end()});
    if (command.name == first) return run_command(command, {words.begin() + 1, words.end()});
    names.push_back(command.name);
  }
  if (first == "--version") {
    print(strf("hdrlift {}\n", version()));
    return 0;
  }

  const bool group = std::ranges::any_of(names, [&](auto& name) { return name.starts_with(first + " "); });
  const std::string& last = group ? second : first;
  const std::string help = overview(commands, group ? first + " " : "");
  if (last == "--help" || last == "-h") {
    print(help);
    return 0;
  }
  if (last.empty()) {
    std::fputs(help.c_str(), stderr);
  } else if (first == "--" || lower(first) == "%command%" || first.find_first_of("/=") != std::string::npos) {
    complain(strf("unknown command {}; to start a game, write `hdrlift run -- GAME`", excerpt(first)));
  } else {
    const std::string typed = group ? first + " " + second : first;
    const auto near = closest(typed, names);
    complain(strf("unknown command {}; {}", excerpt(typed),
                  near ? strf("did you mean `hdrlift {}`?", *near) : "`hdrlift --help` lists them"));
  }
  return kUsageStatus;
}

}  // namespace
}  // namespace hdrlift

int main(int argc, char** argv) {
  try {
    const int status =
        hdrlift::dispatch(hdrlift::split_at_hard_spaces({argv + std::min(argc, 1), argv + argc}));
    if (std::fflush(stdout) != 0 || std::ferror(stdout)) throw hdrlift::Error("cannot write the output");
    return status;
  } catch (const std::bad_alloc&) {
    hdrlift::complain("out of memory");
  } catch (const std::exception& error) {
    hdrlift::complain(error.what());
  }
  return 1;
}
