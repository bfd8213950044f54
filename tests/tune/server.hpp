#pragma once

#include <sys/types.h>

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "core/base/files.hpp"

namespace hdrlift::test {

struct Reply {
  /// 0 when there was none.
  int status = 0;
  std::string head;
  std::string body;
};

/// `hdrlift tune` of this build, running with the test's environment until this is destroyed.
class TuneServer {
 public:
  explicit TuneServer(std::vector<std::string> options = {"--no-open"});
  TuneServer(const TuneServer&) = delete;
  ~TuneServer();

  /// As it was printed, and its parts: "127.0.0.1:PORT" and "/SECRET/".
  std::string address, host, prefix;

  /// No descriptor when it is refused. `ip` is another loopback address to try.
  FileDescriptor connect(const char* ip = "127.0.0.1") const;
  /// Sends exactly these bytes.
  Reply exchange(const std::string& bytes) const;
  /// `fields` are whole lines, to go with the right Host.
  Reply get(const std::string& route, const std::string& fields = "") const;
  Reply post(const std::string& route, const std::string& body, const std::string& fields = "") const;
  /// Posts to api/NAME, and returns the state. Throws Error when it is refused.
  nlohmann::json order(const std::string& name, const nlohmann::json& body) const;
  /// The id of the listed game with this title. Throws Error.
  std::string id_of(const std::string& title) const;
  /// Waits for it to end, and gives the status of `waitpid`.
  int wait();

 private:
  FileDescriptor output_;
  pid_t pid_ = 0;
};

}  // namespace hdrlift::test
