// Neither the protocol nor libwayland can say whether a colour surface exists, so this reads libwayland's
// table of objects. Its place is private, and other threads change it. So it is found by what it must hold,
// and every read goes through the kernel, for which a wrong address is an error and not a crash.
#include "core/display/color_users.hpp"

#include <dlfcn.h>
#include <sys/auxv.h>
#include <sys/uio.h>
#include <unistd.h>

#include <string>
#include <vector>

#include "protocols/color-management-v1.h"

namespace hdrlift {
namespace {

/// The table is about 20 words into a wl_display, in every version since 1.0.
constexpr size_t kDisplayWords = 48;
constexpr size_t kMostObjects = 1 << 20;
constexpr size_t kDisplayId = 1;
/// These bits of an entry mark a free id, or an object that has been destroyed.
constexpr uintptr_t kEntryFlags = 0b11;
constexpr int kTableAttempts = 3;

bool copy_from(uintptr_t address, void* target, size_t size) {
  const iovec local{target, size};
  // NOLINTNEXTLINE(performance-no-int-to-ptr): only the kernel follows it.
  const iovec remote{reinterpret_cast<void*>(address), size};
  return process_vm_readv(getpid(), &local, 1, &remote, 1, 0) == static_cast<ssize_t>(size);
}

/// Zero when it cannot be read.
uintptr_t word_at(uintptr_t address) {
  uintptr_t word = 0;
  return copy_from(address, &word, sizeof(word)) ? word : 0;
}

/// The objects by their id. Empty when no wl_array in the display has the display itself at its id.
std::vector<uintptr_t> read_objects(uintptr_t display) {
  constexpr size_t kWord = sizeof(uintptr_t);
  for (uintptr_t place = display; place < display + kDisplayWords * kWord; place += kWord) {
    wl_array table{};
    if (!copy_from(place, &table, sizeof(table))) break;
    const auto entries = reinterpret_cast<uintptr_t>(table.data);
    const size_t count = table.size / kWord;
    if (count <= kDisplayId || count > kMostObjects || table.size > table.alloc ||
        word_at(entries + kDisplayId * kWord) != display) {
      continue;
    }
    std::vector<uintptr_t> objects(count);
    const bool copied = copy_from(entries, objects.data(), count * kWord);
    const bool stayed = word_at(place + offsetof(wl_array, data)) == entries;
    if (copied && stayed) return objects;
  }
  return {};
}

/// Whether the wl_interface at `address` is another module's copy of `ours`.
bool is_copy_of(uintptr_t address, const wl_interface& ours) {
  if (address == reinterpret_cast<uintptr_t>(&ours)) return false;
  const std::string wanted = std::string(ours.name) + '\0';
  std::string name(wanted.size(), ' ');
  return copy_from(word_at(address + offsetof(wl_interface, name)), name.data(), name.size()) &&
         name == wanted;
}

Dl_info module_at(uintptr_t address) {
  Dl_info module{};
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it is only compared.
  dladdr(reinterpret_cast<const void*>(address), &module);
  return module;
}

bool belongs_to_game(uintptr_t address) {
  const Dl_info module = module_at(address);
  return module.dli_fbase == module_at(getauxval(AT_ENTRY)).dli_fbase ||
         (module.dli_fname && std::string_view(module.dli_fname).ends_with("winewayland.so"));
}

}  // namespace

std::optional<ColorUsers> find_color_users(wl_display* display) {
  std::vector<uintptr_t> objects;
  for (int attempt = 0; attempt < kTableAttempts && objects.empty(); ++attempt)
    objects = read_objects(reinterpret_cast<uintptr_t>(display));
  // An object starts with its interface.
  if (objects.empty() || !is_copy_of(word_at(objects[kDisplayId]), wl_display_interface)) return std::nullopt;

  ColorUsers users;
  for (const uintptr_t object : objects) {
    if (object == 0 || (object & kEntryFlags) != 0) continue;
    const uintptr_t interface = word_at(object);
    const bool is_manager = is_copy_of(interface, wp_color_manager_v1_interface);
    if (!is_manager && !is_copy_of(interface, wp_color_management_surface_v1_interface)) continue;
    ColorUsers::Objects& held = belongs_to_game(interface) ? users.game : users.libraries;
    (is_manager ? held.manager : held.surface) = true;
  }
  return users;
}

}  // namespace hdrlift
