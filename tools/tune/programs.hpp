#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"

/// The other processes that `hdrlift tune` starts. No word of theirs comes from a request.
namespace hdrlift::tune {

/// Has the desktop open an address. Throws Error.
void open_in_browser(const std::string& address);

/// A command of hdrlift that runs in a process of its own, since it may open a window or crash in a driver.
/// One thread at a time may call it.
class Action {
 public:
  struct Result {
    bool succeeded = false;
    std::string output;
    std::string errors;
  };

  Action() = default;
  Action(const Action&) = delete;
  /// Ends the command if it still runs.
  ~Action();

  /// Does nothing while it is running. Throws Error.
  void start(std::vector<std::string> words);
  bool is_running();
  /// Of the last run, once `is_running` has seen it end.
  const std::optional<Result>& result() const { return result_; }

 private:
  pid_t child_ = 0;
  FileDescriptor output_;
  FileDescriptor errors_;
  std::optional<Result> result_;
};

}  // namespace hdrlift::tune
