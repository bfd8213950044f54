#include "tests/tune/server.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

#include "core/base/error.hpp"
#include "tests/support/paths.hpp"

namespace hdrlift::test {

TuneServer::TuneServer(std::vector<std::string> options) {
  options.insert(options.begin(), {build_folder() / "bin/hdrlift", "tune"});
  std::vector<char*> words(options.size() + 1);
  std::ranges::transform(options, words.begin(), [](std::string& word) { return word.data(); });
  int ends[2] = {};
  if (pipe2(ends, O_CLOEXEC) != 0) throw Error("cannot make a pipe");
  output_ = FileDescriptor(ends[0]);
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, ends[1], STDOUT_FILENO);
  posix_spawn(&pid_, words[0], &files, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&files);
  close(ends[1]);

  for (char letter = 0; read(output_.get(), &letter, 1) == 1 && letter != '\n';) address += letter;
  if (address.empty()) throw Error("hdrlift tune printed no address");
  host = split(address, '/').at(2);
  prefix = address.substr(address.find(host) + host.size());
}

TuneServer::~TuneServer() {
  if (pid_ == 0) return;
  kill(pid_, SIGTERM);
  wait();
}

int TuneServer::wait() {
  int status = -1;
  waitpid(std::exchange(pid_, 0), &status, 0);
  return status;
}

FileDescriptor TuneServer::connect(const char* ip) const {
  FileDescriptor client(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in server{.sin_family = AF_INET,
                           .sin_port = htons(static_cast<uint16_t>(std::stoi(split(host, ':').at(1)))),
                           .sin_addr = {inet_addr(ip)}};
  if (::connect(client.get(), reinterpret_cast<const sockaddr*>(&server), sizeof server) != 0)
    return FileDescriptor();
  return client;
}

Reply TuneServer::exchange(const std::string& bytes) const {
  const FileDescriptor client = connect();
  send(client.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
  std::string text;
  char part[4096];
  for (ssize_t count = 0; (count = recv(client.get(), part, sizeof part, 0)) > 0;) text.append(part, count);
  const size_t gap = text.find("\r\n\r\n");
  if (gap == std::string::npos) return {};
  return {std::stoi(split(text, ' ').at(1)), text.substr(0, gap), text.substr(gap + 4)};
}

Reply TuneServer::get(const std::string& route, const std::string& fields) const {
  return exchange(strf("GET {}{} HTTP/1.1\r\nHost: {}\r\n{}\r\n", prefix, route, host, fields));
}

Reply TuneServer::post(const std::string& route, const std::string& body, const std::string& fields) const {
  return exchange(strf("POST {}{} HTTP/1.1\r\nHost: {}\r\nContent-Length: {}\r\n{}\r\n{}", prefix, route,
                       host, body.size(), fields, body));
}

nlohmann::json TuneServer::order(const std::string& name, const nlohmann::json& body) const {
  const Reply reply = post("api/" + name, body.dump());
  if (reply.status != 200) throw Error("{}: {}", reply.status, reply.body);
  return nlohmann::json::parse(reply.body);
}

std::string TuneServer::id_of(const std::string& title) const {
  const nlohmann::json subjects = order("state", nlohmann::json::object()).at("subjects");
  for (const nlohmann::json& subject : subjects) {
    if (subject.at("title") == title) return subject.at("id");
  }
  throw Error("{} is not among {}", title, subjects.dump());
}

}  // namespace hdrlift::test
