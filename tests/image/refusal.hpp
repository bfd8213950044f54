#pragma once

#include "core/base/error.hpp"

namespace hdrlift::test {

/// The message of the Error that `work` throws, or "" when it throws none.
template <typename Work>
std::string refusal(Work work) {
  try {
    work();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

}  // namespace hdrlift::test
