#include <unistd.h>

#include <csignal>
#include <cstdio>

#include "core/base/log.hpp"
#include "tools/cli/command.hpp"
#include "tools/tune/listener.hpp"
#include "tools/tune/network.hpp"
#include "tools/tune/programs.hpp"
#include "tools/tune/qr.hpp"
#include "tools/tune/site.hpp"

namespace hdrlift {
namespace {

/// Started from the desktop's menu, it has no terminal to be ended from.
constexpr std::chrono::hours kPatienceWithoutTerminal{1};

/// Turns the signals that ask a process to end into a stop of the listener, while it lives.
class StopOnSignal {
 public:
  explicit StopOnSignal(const tune::Listener& listener) {
    listener_ = &listener;
    handle([](int) { listener_->stop(); });
  }
  ~StopOnSignal() { handle(SIG_DFL); }

 private:
  static void handle(void (*handler)(int)) {
    struct sigaction action {};
    action.sa_handler = handler;
    // A second signal ends the process at once.
    action.sa_flags = SA_RESTART | SA_RESETHAND;
    for (const int number : {SIGINT, SIGTERM}) sigaction(number, &action, nullptr);
  }

  static inline const tune::Listener* listener_ = nullptr;
};

uint16_t chosen_port(const Arguments& arguments) {
  const Key port{.name = "--port", .kind = Key::Kind::integer, .range = {0, 65535}};
  return static_cast<uint16_t>(
      std::get<double>(parse_value(port, arguments.value("--port").value_or("0"), {})));
}

/// Returns the address that a phone is most likely to reach.
std::string invite_phone(const tune::Guard& guard, uint16_t port) {
  std::vector<std::string> addresses = tune::lan_addresses();
  print(
      "\nThe page is open to your network. Whoever has its address can see the game and change its\n"
      "settings, and nothing is encrypted: use this at home only.\n");
  if (addresses.empty()) {
    log::warning("this computer is on no network, so no phone can reach it; connect it and start again");
    addresses.emplace_back("127.0.0.1");
  }
  for (const std::string& host : addresses) print(strf("On a phone: {}\n", guard.address(host, port)));
  std::string first = guard.address(addresses.front(), port);
  print(tune::qr_for_terminal(first, isatty(STDOUT_FILENO) == 1));
  return first;
}

int run_tune(const Arguments& arguments) {
  const bool lan = arguments.has("--lan");
  const tune::Guard guard;
  tune::Listener listener(chosen_port(arguments), lan);
  const StopOnSignal signals(listener);
  const std::string address = guard.address("127.0.0.1", listener.port());
  print(address + "\n");
  tune::Site site(guard, lan ? invite_phone(guard, listener.port()) : "", [&] { listener.stop(); });
  std::fflush(stdout);

  std::optional<std::chrono::milliseconds> patience;
  if (!arguments.has("--no-open")) {
    try {
      tune::open_in_browser(address);
      std::fputs("Opening that in your browser. Ctrl+C, or Quit on the page, ends it.\n", stderr);
    } catch (const Error& error) {
      log::warning("{}; open the address in a browser yourself", error.what());
    }
    if (isatty(STDIN_FILENO) != 1) patience = kPatienceWithoutTerminal;
  }
  listener.run(site, patience);
  return 0;
}

}  // namespace

std::vector<Command> tune_commands() {
  return {
      {.name = "tune",
       .summary = "Opens a page in your browser, to tune games while they run.",
       .description = "The page has every setting, a live picture with its nits, calibration and the doctor. "
                      "With no game it tunes on a screenshot. Only the printed address, with its secret, "
                      "gets in.",
       .options =
           {{.name = "--no-open", .help = "Only prints the address."},
            {.name = "--port", .help = "Listens on this port. By default, any free one.", .value_name = "N"},
            {.name = "--lan", .help = "Also lets in a phone on your network, and shows a QR code for it."}},
       .run = run_tune}};
}

}  // namespace hdrlift
