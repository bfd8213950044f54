#pragma once

#include <functional>
#include <memory>

#include "tools/tune/guard.hpp"

namespace hdrlift::tune {

/// The page and its requests, behind a guard. Between requests it does nothing at all.
class Site : public Service {
 public:
  /// `phone_address` is empty without --lan. `quit` is called when the page asks for that.
  Site(const Guard& guard, std::string phone_address, std::function<void()> quit);
  ~Site() override;

  size_t admit(const HttpRequest& request) override;
  HttpResponse answer(const HttpRequest& request) override;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace hdrlift::tune
