// Counts calls and objects, and fails calls on request.
#include <atomic>
#include <tuple>

#include "tests/harness/display/internal.hpp"

namespace hdrlift::test {
namespace {

struct Ledger {
  std::mutex mutex;
  std::map<std::string, int> calls;
  std::map<VkFormat, VkImageCreateInfo> images;
  std::map<VkDeviceMemory, uint64_t> allocations;
  uint64_t bytes = 0, peak_bytes = 0;
  int calls_before_fault = -1;
  std::map<std::string, int> failures_left;
  std::string failed;
};

Ledger ledger;
std::atomic<int> objects = 0;
std::atomic<int> allocations_before_fault = -1;
std::atomic<bool> lost = false;
thread_local int games_own_depth = 0;
thread_local int thread_allocations = 0;
thread_local std::map<std::string, int> thread_calls;

void note_allocation(const VkMemoryAllocateInfo* info, const VkAllocationCallbacks*,
                     const VkDeviceMemory* memory) {
  if (games_own_depth > 0) return;
  const std::lock_guard lock(ledger.mutex);
  ledger.bytes += ledger.allocations[*memory] = info->allocationSize;
  ledger.peak_bytes = std::max(ledger.peak_bytes, ledger.bytes);
}

void note_freeing(VkDeviceMemory memory, const VkAllocationCallbacks*) {
  const std::lock_guard lock(ledger.mutex);
  if (const auto node = ledger.allocations.extract(memory)) ledger.bytes -= node.mapped();
}

/// Stands in front of the driver's function `Member`.
template <auto Member, const char* Name, typename Function>
struct Counted;

template <auto Member, const char* Name, typename Result, typename First, typename... Rest>
struct Counted<Member, Name, Result(VKAPI_PTR*)(First, Rest...)> {
  static Result call(First first, Rest... rest) {
    constexpr std::string_view kName = Name;
    const auto next = *display::device_of(first).gpu.*Member;
    if constexpr (std::is_void_v<Result>) {
      display::note_call(Name, false);
      if constexpr (kName.starts_with("Destroy") || kName == "FreeMemory") {
        if (std::get<0>(std::tuple(rest...))) display::note_objects(-1);
      }
      if constexpr (kName == "FreeMemory") note_freeing(rest...);
      next(first, rest...);
    } else {
      if (const VkResult fault = display::note_call(Name)) return fault;
      if constexpr (kName == "CreateImage") display::note_image(*std::get<0>(std::tuple(rest...)));
      const VkResult result = next(first, rest...);
      if ((kName.starts_with("Create") || kName == "AllocateMemory") && result == VK_SUCCESS)
        display::note_objects(1);
      if constexpr (kName == "AllocateMemory") {
        if (result == VK_SUCCESS) note_allocation(rest...);
      }
      return (kName == "WaitForFences" || kName == "GetFenceStatus") && lost && result == VK_SUCCESS
                 ? VK_ERROR_DEVICE_LOST
                 : result;
    }
  }
};

#define HDRLIFT_NAME(function) constexpr char k##function[] = #function;
HDRLIFT_DEVICE_FUNCTIONS(HDRLIFT_NAME)

}  // namespace

PFN_vkVoidFunction display::counted_function(const char* name) {
#define HDRLIFT_COUNTED(function) \
  HDRLIFT_OFFER_AS(function, (Counted<&vk::Gpu::function, k##function, PFN_vk##function>::call))
  HDRLIFT_DEVICE_FUNCTIONS(HDRLIFT_COUNTED)
  return nullptr;
}

VkResult display::note_call(const char* function, bool can_fail) {
  if (games_own_depth > 0) return VK_SUCCESS;
  ++thread_calls[function];
  const std::lock_guard lock(ledger.mutex);
  ++ledger.calls[function];
  if (const auto left = ledger.failures_left.find(function); left != ledger.failures_left.end()) {
    if (left->second-- > 0) return VK_ERROR_OUT_OF_HOST_MEMORY;
  }
  if (!can_fail || ledger.calls_before_fault < 0) return VK_SUCCESS;
  if (ledger.calls_before_fault-- > 0) return VK_SUCCESS;
  ledger.failed = function;
  return VK_ERROR_OUT_OF_HOST_MEMORY;
}

void display::note_objects(int change) {
  objects += change;
}

void display::note_image(const VkImageCreateInfo& info) {
  const std::lock_guard lock(ledger.mutex);
  if (games_own_depth == 0) ledger.images[info.format] = info;
}

bool display::device_is_lost() {
  return lost;
}

std::mutex& display::state_mutex() {
  static std::mutex mutex;
  return mutex;
}

TestDisplay& test_display() {
  static TestDisplay state;
  return state;
}

void reset_test_display() {
  end_faults();
  test_display() = {};
  lost = false;
  thread_calls.clear();
  const std::lock_guard lock(ledger.mutex);
  ledger.calls.clear();
  ledger.images.clear();
}

int call_count(const std::string& function) {
  const std::lock_guard lock(ledger.mutex);
  return ledger.calls[function];
}

int own_call_count(const std::string& function) {
  return thread_calls[function];
}

int live_objects() {
  return objects;
}

uint64_t take_peak_memory_bytes() {
  const std::lock_guard lock(ledger.mutex);
  return std::exchange(ledger.peak_bytes, ledger.bytes);
}

VkImageCreateInfo last_image_info(VkFormat format) {
  const std::lock_guard lock(ledger.mutex);
  return ledger.images[format];
}

void fail_call(int skipped) {
  const std::lock_guard lock(ledger.mutex);
  ledger.calls_before_fault = skipped;
}

void fail_calls_of(const std::string& function, int times) {
  const std::lock_guard lock(ledger.mutex);
  ledger.failures_left[function] = times;
}

void fail_allocation(int skipped) {
  allocations_before_fault = skipped;
}

std::string end_faults() {
  allocations_before_fault = -1;
  const std::lock_guard lock(ledger.mutex);
  ledger.calls_before_fault = -1;
  ledger.failures_left.clear();
  return std::exchange(ledger.failed, {});
}

void lose_device() {
  lost = true;
}

bool allocation_fails() {
  if (games_own_depth > 0) return false;
  ++thread_allocations;
  if (allocations_before_fault < 0) return false;
  if (allocations_before_fault-- != 0) return false;
  const std::lock_guard lock(ledger.mutex);
  ledger.failed = "operator new";
  return true;
}

int own_allocation_count() {
  return thread_allocations;
}

GamesOwnCalls::GamesOwnCalls() {
  ++games_own_depth;
}

GamesOwnCalls::~GamesOwnCalls() {
  --games_own_depth;
}

}  // namespace hdrlift::test
