#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/base/files.hpp"

namespace hdrlift {

/// An ELF program or library, read without running any of it. A damaged file just has less to tell.
class Binary {
 public:
  /// Nothing for a file of another kind, or one that cannot be read.
  static std::optional<Binary> open(const Path& file);

  const Path& file() const { return file_; }
  bool is_64_bit() const { return is_64_bit_; }
  /// The libraries that it is linked with.
  const std::vector<std::string>& needed() const { return needed_; }
  /// Its own folders for libraries. Those of DT_RPATH come before LD_LIBRARY_PATH, and DT_RUNPATH after.
  const std::vector<Path>& rpath() const { return rpath_; }
  const std::vector<Path>& runpath() const { return runpath_; }

  /// Whether the parts that are loaded hold this text, as a symbol, a message or a library's name.
  bool mentions(std::string_view text) const;
  bool mentions_any(std::initializer_list<std::string_view> texts) const;

 private:
  template <typename Header, typename Segment, typename Dynamic>
  void parse(std::string_view content);

  Path file_;
  std::shared_ptr<void> mapping_;
  std::vector<std::string_view> loaded_;
  bool is_64_bit_ = false;
  std::vector<std::string> needed_;
  std::vector<Path> rpath_, runpath_;
};

/// The library that the dynamic linker would give `user`, with `library_path` as LD_LIBRARY_PATH.
std::optional<Binary> find_library(const std::string& name, const Binary& user,
                                   const std::vector<Path>& library_path);

}  // namespace hdrlift
