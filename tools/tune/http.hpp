#pragma once

#include <netinet/in.h>

#include <map>
#include <string>

#include "core/base/error.hpp"
#include "core/base/files.hpp"

namespace hdrlift::tune {

/// The two ends of a connection.
struct Ends {
  sockaddr_in local{};
  sockaddr_in peer{};
};

struct HttpRequest {
  Ends ends;
  std::string method;
  /// As it was sent: nothing is decoded, and ".." means nothing.
  std::string path;
  /// By their names in lower case. The values of a repeated field are joined with commas.
  std::map<std::string, std::string> fields;
  std::string body;
};

struct HttpResponse {
  unsigned status = 200;
  std::string type;
  std::string body;
};

/// An Error with an HTTP status of its own. Any other is answered with 400.
class Refusal : public Error {
 public:
  Refusal(unsigned code, const std::string& reason) : Error("{}", reason), status(code) {}
  unsigned status;
};

/// What answers requests. Any thread may call it.
class Service {
 public:
  virtual ~Service() = default;
  /// Sees a request before its body is read, and returns the most bytes that may have. Throws to refuse it.
  virtual size_t admit(const HttpRequest& request) = 0;
  virtual HttpResponse answer(const HttpRequest& request) = 0;
};

/// Reads one request from a socket that does not block, and answers it. A slow client is given up on.
void serve_request(const FileDescriptor& socket, const Ends& ends, Service& service);

}  // namespace hdrlift::tune
