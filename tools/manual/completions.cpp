#include <map>

#include "core/base/text.hpp"
#include "tools/manual/manual.hpp"

namespace hdrlift {
namespace {

using Words = std::vector<std::string>;

/// What a shell can offer for an option's value or for a positional argument.
struct Offer {
  Words words;
  bool files = false;
};

Offer offer_for(const Option& option) {
  const std::string& name = option.name.starts_with('-') ? option.value_name : option.name;
  Offer offer{.words = option.choices};
  for (const Key& key : all_keys()) {
    if (name == "KEY") offer.words.push_back(key.name);
    if (name != "KEY=VALUE" && name != "SETTING") continue;
    const Words values = key.kind == Key::Kind::flag ? Words{"true", "false"} : key.choices;
    if (values.empty()) offer.words.push_back(key.name + "=");
    for (const std::string& value : values) offer.words.push_back(key.name + "=" + value);
  }
  offer.files = offer.words.empty() && name != "NAME";
  return offer;
}

/// The words that may follow "hdrlift" ("") and each group of commands, with what they do.
std::map<std::string, std::map<std::string, std::string>> command_words(
    const std::vector<Command>& commands) {
  std::map<std::string, std::map<std::string, std::string>> groups;
  for (const Command& command : commands) {
    const Words words = split(command.name, ' ');
    if (words.size() > 1) groups[""].insert({words[0], "The " + words[0] + " commands."});
    groups[words.size() > 1 ? words[0] : ""][words.back()] = command.summary;
  }
  return groups;
}

/// In single quotes, as all three shells read them.
std::string shell_word(std::string_view text) {
  return "'" + join(split(text, '\''), "'\\''") + "'";
}

/// Help text without what zsh's specifications would take for syntax.
std::string label(std::string text) {
  std::erase_if(text,
                [](char letter) { return std::string_view("[]:`\\").find(letter) != std::string::npos; });
  return text.substr(0, text.find(". "));
}

std::string zsh_action(const Option& option) {
  const Offer offer = offer_for(option);
  if (option.verbatim) return "_normal";
  if (offer.files) return "_files";
  return offer.words.empty() ? " " : "{_hdrlift_words " + join(offer.words, " ") + "}";
}

std::string zsh_specification(const Option& option) {
  const char* repeat = option.many ? "*" : "";
  if (!option.name.starts_with('-')) {
    return strf("{}:{}{}:{}", repeat, option.verbatim ? ":" : "", option.name, zsh_action(option));
  }
  const std::string value =
      option.value_name.empty() ? "" : ":" + label(option.value_name) + ":" + zsh_action(option);
  return strf("{}{}[{}]{}", repeat, option.name, label(option.help), value);
}

std::string bash_cases(const Command& command) {
  std::string text;
  Words options{"--help"};
  Offer positional;
  for (const Option& option : command.options) {
    const Offer offer = offer_for(option);
    if (!option.name.starts_with('-')) {
      positional = offer;
      continue;
    }
    options.push_back(option.name);
    if (option.value_name.empty()) continue;
    text += strf("    '{} '*'{} ') offer='{}' files={} ;;\n", command.name, option.name,
                 join(offer.words, " "), offer.files);
  }
  return text + strf("    '{} '*) offer='{}' files={} options='{}' ;;\n", command.name,
                     join(positional.words, " "), positional.files, join(options, " "));
}

}  // namespace

std::string bash_completion(const std::vector<Command>& commands) {
  std::string cases;
  for (const auto& [group, words] : command_words(commands)) {
    Words names;
    for (const auto& [word, summary] : words) names.push_back(word);
    cases += strf("    '{}') offer='{}' options='{}' ;;\n", group.empty() ? "" : group + " ",
                  join(names, " "), group.empty() ? "--help --version" : "--help");
  }
  for (const Command& command : commands) cases += bash_cases(command);
  // bash breaks words at "=", so the line is split again here, and only what follows the "=" is offered.
  return R"(# shellcheck shell=bash
_hdrlift() {
  local line=${COMP_LINE:0:COMP_POINT} offer='' options='' files=false words
  local word=${line##* }
  read -ra words <<<"${line%"$word"}"
  local before="${words[*]:1}"
  case ${before:+$before } in
)" + cases +
         R"(  esac
  [[ $word == -* ]] && offer=$options files=false
  mapfile -t COMPREPLY < <(compgen -W "$offer" -- "$word")
  if [[ ${COMPREPLY[*]} == *= ]]; then compopt -o nospace 2>/dev/null; fi
  if [[ $word == *=* && $COMP_WORDBREAKS == *=* ]]; then COMPREPLY=("${COMPREPLY[@]#*=}"); fi
  if $files; then compopt -o default 2>/dev/null; fi
  return 0
}
complete -F _hdrlift hdrlift
)";
}

std::string zsh_completion(const std::vector<Command>& commands) {
  std::string text = R"(#compdef hdrlift
_hdrlift_words() {
  compadd -Q -S '' -- ${(M)@:#*=}
  compadd -Q -- ${@:#*=}
}
local -a offer
case "${words[2,CURRENT-1]} " in
)";
  for (const auto& [group, words] : command_words(commands)) {
    text += strf("  '{} ')\n    offer=(\n", group);
    for (const auto& [word, summary] : words)
      text += "      " + shell_word(word + ":" + label(summary)) + "\n";
    text += "    )\n    _describe command offer ;;\n";
  }
  for (const Command& command : commands) {
    text += strf(
        "  '{0} '*)\n    shift {1} words\n    (( CURRENT -= {1} ))\n    _arguments -S '--help[Prints help]'",
        command.name, split(command.name, ' ').size());
    for (const Option& option : command.options)
      text += " \\\n      " + shell_word(zsh_specification(option));
    text += " ;;\n";
  }
  return text + "esac\n";
}

std::string fish_completion(const std::vector<Command>& commands) {
  std::string text = R"(function __hdrlift_after
    set -l words (commandline -opc)
    string match -q -- $argv[1] "$words[2..-1] "
end
complete -c hdrlift -f
complete -c hdrlift -l help -d 'Prints help'
)";
  for (const auto& [group, words] : command_words(commands)) {
    for (const auto& [word, summary] : words) {
      text += strf("complete -c hdrlift -n '__hdrlift_after \"{} \"' -a {} -d {}\n", group, word,
                   shell_word(label(summary)));
    }
  }
  for (const Command& command : commands) {
    for (const Option& option : command.options) {
      text += strf("complete -c hdrlift -n '__hdrlift_after \"{} *\"'", command.name);
      const bool positional = !option.name.starts_with('-');
      if (option.name.starts_with("--"))
        text += " -l " + option.name.substr(2) + " -d " + shell_word(label(option.help));
      if (positional || !option.value_name.empty()) {
        const Offer offer = offer_for(option);
        if (!positional) text += offer.files ? " -r" : " -x";
        text += offer.files ? " -F" : " -a " + shell_word(join(offer.words, " "));
      }
      text += "\n";
    }
  }
  return text;
}

}  // namespace hdrlift
