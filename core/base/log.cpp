#define FMT_HEADER_ONLY 1
#define SPDLOG_NO_TLS 1
#include "core/base/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/basic_file_sink.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <optional>

#include "core/base/files.hpp"

namespace hdrlift::log {
namespace {

spdlog::level::level_enum to_spdlog(Level level) {
  switch (level) {
    case Level::debug: return spdlog::level::debug;
    case Level::info: return spdlog::level::info;
    case Level::error: return spdlog::level::err;
    default: return spdlog::level::warn;
  }
}

std::optional<spdlog::level::level_enum> parse_level(const std::string& name) {
  if (name == "none") return spdlog::level::off;
  const auto level = spdlog::level::from_str(name);
  if (level == spdlog::level::off && name != "off") return std::nullopt;
  return level;
}

std::unique_ptr<spdlog::logger> make_logger() {
  spdlog::sink_ptr sink;
  std::string file_problem;
  if (const auto file = environment("HDRLIFT_LOG_FILE")) {
    try {
      // Appends, because a launcher and its game share the variable.
      sink = std::make_shared<spdlog::sinks::basic_file_sink_mt>(expand_home(*file).string());
      sink->set_pattern("%Y-%m-%d %T.%e [%P] hdrlift: %v");
    } catch (const spdlog::spdlog_ex& error) {
      file_problem = error.what();
    }
  }
  if (!sink) {
    sink = std::make_shared<spdlog::sinks::stderr_sink_mt>();
    sink->set_pattern("hdrlift: %v");
  }
  auto logger = std::make_unique<spdlog::logger>("hdrlift", sink);
  logger->flush_on(spdlog::level::trace);
  const std::string name = lower(trim(environment("HDRLIFT_LOG").value_or("warning")));
  const auto level = parse_level(name);
  logger->set_level(level.value_or(spdlog::level::warn));
  if (!level) logger->warn("HDRLIFT_LOG={} is not one of debug, info, warning, error, off", printable(name));
  if (!file_problem.empty()) logger->warn("HDRLIFT_LOG_FILE: {}; logging here", printable(file_problem));
  return logger;
}

}  // namespace

void write(Level level, fmt::string_view pattern, fmt::format_args arguments) noexcept {
  try {
    // Never destroyed: games use Vulkan from their own exit handlers.
    static spdlog::logger* const logger = make_logger().release();
    if (!logger->should_log(to_spdlog(level))) return;
    logger->log(to_spdlog(level), spdlog::string_view_t(printable(format_arguments(pattern, arguments))));
  } catch (...) {  // ignored: there is nowhere left to report it
  }
}

}  // namespace hdrlift::log
