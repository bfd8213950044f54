#include <gtest/gtest.h>
#include <sys/fsuid.h>
#include <unistd.h>

#include "core/base/text.hpp"
#include "core/settings/key.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/process.hpp"
#include "tests/tune/server.hpp"
#include "tools/tune/page_files.hpp"

namespace hdrlift::test {
namespace {

std::string bare_get(const std::string& path, const std::string& host) {
  return strf("GET {} HTTP/1.1\r\nHost: {}\r\n\r\n", path, host);
}

Reply try_value(const TuneServer& server, const std::string& key, const std::string& value) {
  return server.post("api/set", nlohmann::json{{"subject", "all"}, {"values", {{key, value}}}}.dump());
}

TEST(TuneGuard, EveryPathNeedsTheSecretWhichIsNewAtEachStart) {
  const TuneServer server;
  const TuneServer other;
  EXPECT_GE(server.prefix.size(), 32U);
  std::string last_digit_wrong = server.prefix;
  last_digit_wrong[last_digit_wrong.size() - 2] ^= 1;
  for (const std::string route : {"", "main.js", "api/setup"}) {
    EXPECT_EQ(server.get(route).status, 200);
    for (const std::string& prefix : {std::string("/"), other.prefix, last_digit_wrong})
      EXPECT_EQ(server.exchange(bare_get(prefix + route, server.host)).status, 403) << prefix << route;
  }
}

TEST(TuneGuard, RefusesAForeignHostOrOrigin) {
  const TuneServer server;
  const std::string port = split(server.host, ':').at(1);
  EXPECT_EQ(server.exchange(bare_get(server.prefix, "localhost:" + port)).status, 200);
  for (const std::string& host :
       {"site.test:" + port, "127.0.0.1.site.test:" + port, std::string("127.0.0.1")})
    EXPECT_EQ(server.exchange(bare_get(server.prefix, host)).status, 403) << host;
  EXPECT_EQ(server.exchange("GET " + server.prefix + " HTTP/1.0\r\n\r\n").status, 403);
  EXPECT_EQ(server.get("", "Host: site.test\r\n").status, 403);

  EXPECT_EQ(server.post("api/state", "{}", "Origin: http://" + server.host + "\r\n").status, 200);
  for (const std::string origin : {"http://site.test", "null", "http://127.0.0.1:1"})
    EXPECT_EQ(server.post("api/state", "{}", "Origin: " + origin + "\r\n").status, 403) << origin;
}

TEST(TuneGuard, ListensOnOneLoopbackAddress) {
  const TuneServer server;
  EXPECT_TRUE(server.connect("127.0.0.1"));
  EXPECT_FALSE(server.connect("127.0.0.2"));
}

TEST(TuneGuard, RefusesAnotherUserWhoHasTheSecret) {
  if (geteuid() != 0) GTEST_SKIP() << "only root can open a socket as another user";
  const TuneServer server;
  constexpr uid_t kNobody = 65534;
  setfsuid(kNobody);
  const Reply reply = server.get("");
  setfsuid(0);
  EXPECT_EQ(reply.status, 403);
  EXPECT_PRED2(contains, reply.body, "another user");
}

TEST(TuneGuard, ServesOnlyItsOwnFilesWhichNameNoOtherHost) {
  const TuneServer server;
  for (const std::string route : {"../../etc/passwd", "%2e%2e/config.toml", "/etc/passwd", "api/quit"})
    EXPECT_EQ(server.get(route).status, 404) << route;
  EXPECT_PRED2(contains, server.get("").head, "Content-Security-Policy: default-src 'none'");
  for (const auto& [name, text] : tune::page_files()) {
    EXPECT_EQ(server.get(std::string(name)).body,
              read_file(source_folder() / "tools/tune/page" / name, 1 << 20));
    for (size_t at = 0; (at = text.find("://", at + 1)) != std::string_view::npos;)
      EXPECT_TRUE(text.substr(at).starts_with("://www.w3.org/2000/svg")) << name;
  }
}

TEST(TuneGuard, RequestsHaveSizeLimits) {
  const TuneServer server;
  EXPECT_EQ(server.post("api/state", std::string(20'000, ' ') + "{}").status, 413);
  EXPECT_EQ(server.get("", "Cookie: " + std::string(40'000, 'a') + "\r\n").status, 431);
  EXPECT_EQ(server.get(std::string(40'000, 'a')).status, 431);
  const auto head = [&](const char* route, const char* field) {
    return strf("POST {}{} HTTP/1.1\r\nHost: {}\r\n{}\r\n\r\n", server.prefix, route, server.host, field);
  };
  // The answer comes though no body does.
  EXPECT_EQ(server.exchange(head("api/screenshot", "Content-Length: 100000000")).status, 413);
  const std::string chunked = head("api/state", "Transfer-Encoding: chunked");
  EXPECT_EQ(server.exchange(chunked + "2\r\n{}\r\n0\r\n\r\n").status, 200);
  EXPECT_EQ(server.exchange(chunked + "100000\r\n").status, 413);
}

TEST(TuneGuard, DamagedRequestsAndSilentClientsLeaveItServing) {
  const TuneServer server;
  std::vector<FileDescriptor> silent(100);
  for (FileDescriptor& client : silent) client = server.connect();
  EXPECT_EQ(server.exchange("\x16\x03\x01 not HTTP\r\n\r\n").status, 400);
  for (const std::string& body : {std::string(), std::string("[]"), std::string(R"({"subject": 1})"),
                                  std::string(R"({"subject": "all", "values": {"enabled": []}})"),
                                  std::string(8000, '[') + std::string(8000, ']')}) {
    EXPECT_EQ(server.post("api/set", body).status, 400) << body.substr(0, 50);
  }
  EXPECT_EQ(server.get("").status, 200);
}

TEST(TuneGuard, NoKeyLeadsOutOfTheSettings) {
  const Path outside = scratch_folder() / "private.cube";
  write_file(outside, "private");
  write_file(config_folder() / "luts/warm.cube", "LUT_3D_SIZE 2\n");
  std::filesystem::create_symlink(outside, config_folder() / "luts/link.cube");
  const TuneServer server;
  for (const Key& key : all_keys()) {
    if (key.kind != Key::Kind::path && key.kind != Key::Kind::text) continue;
    for (const Path& path : {outside, Path("~/private.cube"), config_folder() / "../../private.cube",
                             config_folder() / "luts/link.cube"}) {
      EXPECT_EQ(try_value(server, key.name, path).status, 403) << key.name << " = " << path;
    }
  }
  EXPECT_EQ(try_value(server, "GRADE.LUT", "private.cube").status, 403);
  EXPECT_EQ(try_value(server, "launch.gamescope_options", "-f program").status, 403);
  EXPECT_EQ(try_value(server, "capture.frame", "1").status, 403);
  EXPECT_EQ(try_value(server, "expand.strength", "1; capture.frame=1").status, 400);
  EXPECT_EQ(server.order("state", {{"subject", "all"}})["subject"]["unsaved"].size(), 0U);

  EXPECT_EQ(try_value(server, "grade.lut", config_folder() / "luts/warm.cube").status, 200);
  EXPECT_EQ(try_value(server, "expand.scene_pin", "rgba16f-2").status, 200);
}

TEST(TuneGuard, ARequestCannotNameAFileOfItsOwn) {
  write_file(scratch_folder() / "config/other.toml", "");
  const TuneServer server;
  for (const std::string id : {"file:../../other", "file:new", "../other", ""})
    EXPECT_EQ(server.post("api/save", nlohmann::json{{"subject", id}}.dump()).status, 404) << id;
  EXPECT_FALSE(std::filesystem::exists(config_folder()));
}

}  // namespace
}  // namespace hdrlift::test
