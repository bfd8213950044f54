#define BOOST_ASIO_NO_DEPRECATED
#include "tools/tune/http.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/serializer.hpp>
#include <boost/beast/http/string_body.hpp>
#include <chrono>

namespace hdrlift::tune {
namespace {

namespace http = boost::beast::http;
using Clock = std::chrono::steady_clock;
using Parser = http::request_parser<http::string_body>;

/// Browsers send the cookies of every other server on this host too.
constexpr uint32_t kLargestHead = 16 << 10;
constexpr std::chrono::seconds kHeadTime{15};
constexpr std::chrono::seconds kBodyTime{120};
constexpr std::chrono::seconds kFarewellTime{2};

constexpr std::pair<const char*, const char*> kFieldsOfEveryResponse[] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
     "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Referrer-Policy", "same-origin"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cache-Control", "no-store"},
};

/// The client has left, or is too slow to be waited for.
struct Gone {};

class Wire {
 public:
  explicit Wire(const FileDescriptor& socket) : socket_(socket.get()) {}

  void allow(Clock::duration time) { deadline_ = Clock::now() + time; }

  /// Feeds the parser until `done`.
  void read(Parser& parser, bool (Parser::*done)() const) {
    while (!(parser.*done)()) {
      boost::beast::error_code problem = http::error::need_more;
      if (!unread_.empty()) unread_.erase(0, parser.put(boost::asio::buffer(unread_), problem));
      if (problem == http::error::need_more && unread_.size() <= kLargestHead) {
        unread_ += receive();
      } else if (problem == http::error::body_limit) {
        throw Refusal(413, "the request is too large");
      } else if (problem == http::error::header_limit || problem == http::error::need_more) {
        throw Refusal(431, "the request's header is too large");
      } else if (problem) {
        throw Refusal(400, "this is not an HTTP request: " + problem.message());
      }
    }
  }

  void write(http::response<http::string_body>& response) const {
    http::response_serializer<http::string_body> serializer(response);
    boost::beast::error_code problem;
    while (!serializer.is_done() && !problem) {
      serializer.next(problem, [&](auto&, const auto& buffers) {
        std::string bytes(boost::asio::buffer_size(buffers), '\0');
        boost::asio::buffer_copy(boost::asio::buffer(bytes), buffers);
        send_all(bytes);
        serializer.consume(bytes.size());
      });
    }
  }

  /// Closing with bytes unread resets the connection, and the client may then never see the response.
  [[noreturn]] void drain() const {
    shutdown(socket_, SHUT_WR);
    while (true) receive();
  }

 private:
  void wait_for(short event) const {
    const auto left = std::chrono::duration_cast<std::chrono::milliseconds>(deadline_ - Clock::now()).count();
    pollfd waiting{.fd = socket_, .events = event};
    if (left <= 0 || TEMP_FAILURE_RETRY(poll(&waiting, 1, static_cast<int>(left))) != 1) throw Gone();
  }

  std::string receive() const {
    wait_for(POLLIN);
    std::string bytes(kLargestHead, '\0');
    const ssize_t count = recv(socket_, bytes.data(), bytes.size(), 0);
    if (count <= 0) throw Gone();
    bytes.resize(count);
    return bytes;
  }

  void send_all(std::string_view bytes) const {
    while (!bytes.empty()) {
      wait_for(POLLOUT);
      const ssize_t count = send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL);
      if (count <= 0) throw Gone();
      bytes.remove_prefix(count);
    }
  }

  int socket_;
  Clock::time_point deadline_;
  std::string unread_;
};

HttpRequest read_request(Wire& wire, const Ends& ends, Service& service) {
  Parser parser;
  parser.header_limit(kLargestHead);
  parser.body_limit(UINT64_MAX);
  wire.allow(kHeadTime);
  wire.read(parser, &Parser::is_header_done);

  const std::string target(parser.get().target());
  HttpRequest request{.ends = ends,
                      .method = std::string(parser.get().method_string()),
                      .path = target.substr(0, target.find('?'))};
  for (const auto& field : parser.get()) {
    const std::string value(field.value());
    const auto [entry, added] = request.fields.emplace(lower(std::string(field.name_string())), value);
    if (!added) entry->second += ", " + value;
  }

  const size_t limit = service.admit(request);
  // The parser holds only a body in chunks to a limit that is set this late.
  if (parser.content_length().value_or(0) > limit)
    throw Refusal(413, strf("the request is too large; the limit is {} bytes", limit));
  parser.body_limit(limit);
  wire.allow(kBodyTime);
  wire.read(parser, &Parser::is_done);
  request.body = std::move(parser.get().body());
  return request;
}

HttpResponse response_to(Wire& wire, const Ends& ends, Service& service) {
  constexpr const char* kText = "text/plain; charset=utf-8";
  try {
    return service.answer(read_request(wire, ends, service));
  } catch (const Refusal& refusal) {
    return {refusal.status, kText, refusal.what()};
  } catch (const std::exception& error) {
    return {400, kText, error.what()};
  }
}

}  // namespace

void serve_request(const FileDescriptor& socket, const Ends& ends, Service& service) {
  Wire wire(socket);
  try {
    HttpResponse answer = response_to(wire, ends, service);
    http::response<http::string_body> response;
    response.result(answer.status);
    response.keep_alive(false);
    response.set(http::field::content_type, answer.type);
    for (const auto& [name, value] : kFieldsOfEveryResponse) response.set(name, value);
    response.body() = std::move(answer.body);
    response.prepare_payload();
    wire.allow(kBodyTime);
    wire.write(response);
    wire.allow(kFarewellTime);
    wire.drain();
  } catch (const Gone&) {  // ignored: every connection ends so
  }
}

}  // namespace hdrlift::tune
