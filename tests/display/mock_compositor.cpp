#include "tests/display/mock_compositor.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-server-core.h>
#include <wayland-server-protocol.h>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <list>
#include <map>
#include <mutex>
#include <thread>

#include "core/base/error.hpp"
#include "core/base/files.hpp"
#include "protocols/color-management-v1-server.h"
#include "protocols/presentation-time-server.h"
#include "protocols/xdg-output-unstable-v1-server.h"

namespace hdrlift::test {
namespace {

using Kind = MockMonitor::Kind;

void send_information(wl_resource* info, const MockMonitor& monitor) {
  if (monitor.kind == Kind::icc) {
    const FileDescriptor profile(open("/dev/null", O_RDONLY | O_CLOEXEC));
    wp_image_description_info_v1_send_icc_file(info, profile.get(), 0);
    return;
  }
  const auto unit = [](double value) { return static_cast<int32_t>(std::lround(value * 1e6)); };
  const auto& [r, g, b, w] = monitor.primaries;
  wp_image_description_info_v1_send_target_primaries(info, unit(r.x), unit(r.y), unit(g.x), unit(g.y),
                                                     unit(b.x), unit(b.y), unit(w.x), unit(w.y));
  if (const auto& gamut = monitor.encoding_primaries) {
    wp_image_description_info_v1_send_primaries(
        info, unit(gamut->red.x), unit(gamut->red.y), unit(gamut->green.x), unit(gamut->green.y),
        unit(gamut->blue.x), unit(gamut->blue.y), unit(w.x), unit(w.y));
  }
  wp_image_description_info_v1_send_tf_named(
      info, monitor.kind == Kind::pq       ? WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_ST2084_PQ
            : monitor.kind == Kind::linear ? WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_EXT_LINEAR
                                           : WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_GAMMA22);
  if (monitor.reference)
    wp_image_description_info_v1_send_luminances(info, 0, monitor.encoding_max, monitor.reference);
  if (monitor.peak)
    wp_image_description_info_v1_send_target_luminance(info, std::lround(monitor.black * 1e4), monitor.peak);
  if (monitor.full_frame) wp_image_description_info_v1_send_target_max_fall(info, monitor.full_frame);
}

void send_abilities(wl_resource* manager, bool parametric) {
  if (parametric) {
    wp_color_manager_v1_send_supported_feature(manager, WP_COLOR_MANAGER_V1_FEATURE_PARAMETRIC);
    wp_color_manager_v1_send_supported_feature(manager,
                                               WP_COLOR_MANAGER_V1_FEATURE_SET_MASTERING_DISPLAY_PRIMARIES);
  }
  wp_color_manager_v1_send_supported_tf_named(manager, WP_COLOR_MANAGER_V1_TRANSFER_FUNCTION_ST2084_PQ);
  wp_color_manager_v1_send_supported_primaries_named(manager, WP_COLOR_MANAGER_V1_PRIMARIES_BT2020);
  wp_color_manager_v1_send_done(manager);
}

void send_output(wl_resource* output, const MockMonitor& monitor) {
  wl_output_send_geometry(output, 0, 0, 600, 340, WL_OUTPUT_SUBPIXEL_UNKNOWN, "", "", monitor.transform);
  wl_output_send_mode(output, WL_OUTPUT_MODE_CURRENT, 2560, 1440, 143'998);
  wl_output_send_mode(output, WL_OUTPUT_MODE_PREFERRED, 1920, 1080, 60'000);
  if (wl_resource_get_version(output) >= WL_OUTPUT_NAME_SINCE_VERSION)
    wl_output_send_name(output, monitor.connector.c_str());
}

}  // namespace

MockMonitor mutter_monitor(const std::string& connector) {
  return {.connector = connector, .black = 0.005, .peak = 10000};
}

MockMonitor kwin_monitor(uint32_t peak, uint32_t reference) {
  return {.kind = Kind::gamma22,
          .encoding_max = peak,
          .reference = reference,
          .peak = peak,
          .primaries = kDisplayP3};
}

MockMonitor sdr_monitor() {
  return {.kind = Kind::gamma22,
          .encoding_max = 80,
          .reference = 80,
          .black = 0.2,
          .peak = 80,
          .primaries = kBt709};
}

struct MockCompositor::State {
  /// A global, or a client's object.
  struct Object {
    State* state;
    const wl_interface* interface;
    size_t monitor = 0;
    /// An image description never changes, whatever its monitor does.
    MockMonitor description;
    wl_resource* resource = nullptr;
    MockDescription built;
  };

  std::mutex mutex;
  wl_display* display = wl_display_create();
  /// Claims a later version than the protocol file has, as a newer compositor would.
  wl_interface color_manager = wp_color_manager_v1_interface;
  wl_interface own_global{.version = 1};
  MockTraits traits;
  std::vector<MockMonitor> monitors;
  size_t current = 0;
  uint32_t identity = 1;
  bool frozen = false;
  std::string keymap;
  uint32_t key_time_ms = 0;
  std::list<Object> globals, objects;
  std::map<std::string, int> counts;
  std::atomic<bool> running = true;
  std::thread thread;

  static Object& object_of(void* resource) {
    return *static_cast<Object*>(wl_resource_get_user_data(static_cast<wl_resource*>(resource)));
  }

  Object& add(wl_client* client, const wl_interface& interface, int version, uint32_t id) {
    Object& object = objects.emplace_back(Object{this, &interface});
    object.resource = wl_resource_create(client, &interface, version, id);
    wl_resource_set_dispatcher(
        object.resource,
        [](const void*, void* resource, uint32_t, const wl_message* message, wl_argument* arguments) {
          object_of(resource).state->on_request(object_of(resource), *message, arguments);
          return 0;
        },
        nullptr, &object,
        [](wl_resource* resource) {
          object_of(resource).state->objects.remove_if(
              [=](const Object& one) { return one.resource == resource; });
        });
    return object;
  }

  void offer(const wl_interface& interface, int version, size_t monitor = 0) {
    wl_global_create(display, &interface, version, &globals.emplace_back(Object{this, &interface, monitor}),
                     [](wl_client* client, void* data, uint32_t bound_version, uint32_t id) {
                       const Object& global = *static_cast<Object*>(data);
                       global.state->on_bind(global, client, static_cast<int>(bound_version), id);
                     });
  }

  void on_bind(const Object& global, wl_client* client, int version, uint32_t id) {
    ++counts[strf("bind {}", global.interface->name)];
    ++counts[strf("bind {} {}", global.interface->name, version)];
    Object& object = add(client, *global.interface, version, id);
    object.monitor = global.monitor;
    if (global.interface == &wl_output_interface) send_output(object.resource, monitors[global.monitor]);
    if (global.interface == &color_manager) send_abilities(object.resource, traits.parametric);
    if (global.interface == &wl_seat_interface) send_capabilities(object);
  }

  void send_capabilities(const Object& seat) const {
    wl_seat_send_capabilities(seat.resource, keymap.empty() ? 0 : WL_SEAT_CAPABILITY_KEYBOARD);
  }

  void send_keymap(const Object& keyboard) const {
    const FileDescriptor file(memfd_create("keymap", MFD_CLOEXEC));
    const auto size = static_cast<uint32_t>(write(file.get(), keymap.c_str(), keymap.size() + 1));
    wl_keyboard_send_keymap(keyboard.resource, WL_KEYBOARD_KEYMAP_FORMAT_XKB_V1, file.get(), size);
  }

  std::vector<Object*> all(const wl_interface& interface) {
    std::vector<Object*> found;
    for (Object& object : objects) {
      if (object.interface == &interface) found.push_back(&object);
    }
    return found;
  }

  void describe(Object& description, size_t monitor) const {
    description.description = monitors[monitor];
    const Kind kind = monitors[monitor].kind;
    if (kind == Kind::fails || kind == Kind::fails_as_too_new) {
      wp_image_description_v1_send_failed(description.resource,
                                          kind == Kind::fails ? WP_IMAGE_DESCRIPTION_V1_CAUSE_NO_OUTPUT
                                                              : WP_IMAGE_DESCRIPTION_V1_CAUSE_LOW_VERSION,
                                          "");
    } else {
      wp_image_description_v1_send_ready(description.resource, identity);
    }
  }

  void show_frames() {
    for (const Object* frame : all(wp_presentation_feedback_interface)) {
      for (const Object* output : all(wl_output_interface)) {
        if (output->monitor == current &&
            wl_resource_get_client(output->resource) == wl_resource_get_client(frame->resource))
          wp_presentation_feedback_send_sync_output(frame->resource, output->resource);
      }
      wp_presentation_feedback_send_presented(frame->resource, 0, 0, 0, 0, 0, 0, 0);
      wl_resource_destroy(frame->resource);
    }
  }

  void fail(const Object& object, uint32_t code) {
    ++counts["protocol error"];
    wl_resource_post_error(object.resource, code, "mock");
  }

  void finish_description(const Object& creator, Object& description) const {
    description.built = creator.built;
    if (creator.built.contains(traits.refused_request)) {
      wp_image_description_v1_send_failed(description.resource, WP_IMAGE_DESCRIPTION_V1_CAUSE_UNSUPPORTED,
                                          "");
    } else {
      wp_image_description_v1_send_ready(description.resource, identity);
    }
    wl_resource_destroy(creator.resource);
  }

  void on_request(Object& object, const wl_message& message, const wl_argument* arguments) {
    const std::string_view name = message.name;
    ++counts[strf("{}.{}", object.interface->name, name)];
    const auto child = [&](const wl_interface& interface, int index) -> Object& {
      return add(wl_resource_get_client(object.resource), interface, wl_resource_get_version(object.resource),
                 arguments[index].n);
    };
    if (name == "destroy" || name == "release") {
      wl_resource_destroy(object.resource);
    } else if (name == "create_surface") {
      child(wl_surface_interface, 0);
    } else if (name == "get_keyboard") {
      if (keymap.empty()) fail(object, WL_SEAT_ERROR_MISSING_CAPABILITY);
      send_keymap(child(wl_keyboard_interface, 0));
    } else if (name == "commit") {
      show_frames();
    } else if (name == "feedback") {
      child(wp_presentation_feedback_interface, 1);
    } else if (name == "get_xdg_output") {
      zxdg_output_v1_send_name(child(zxdg_output_v1_interface, 0).resource,
                               monitors[object_of(arguments[1].o).monitor].connector.c_str());
    } else if (name == "get_surface") {
      // Tests have one surface.
      if (!all(wp_color_management_surface_v1_interface).empty())
        fail(object, WP_COLOR_MANAGER_V1_ERROR_SURFACE_EXISTS);
      child(wp_color_management_surface_v1_interface, 0);
    } else if (name == "create_parametric_creator") {
      if (!traits.parametric) fail(object, WP_COLOR_MANAGER_V1_ERROR_UNSUPPORTED_FEATURE);
      child(wp_image_description_creator_params_v1_interface, 0);
    } else if (name == "create") {
      finish_description(object, child(wp_image_description_v1_interface, 0));
    } else if (name == "set_image_description") {
      object.built = object_of(arguments[0].o).built;
    } else if (object.interface == &wp_image_description_creator_params_v1_interface) {
      for (size_t index = 0; message.signature[index]; ++index)
        object.built[message.name].push_back(arguments[index].i);
    } else if (name == "get_surface_feedback") {
      child(wp_color_management_surface_feedback_v1_interface, 0);
    } else if (name == "get_output") {
      child(wp_color_management_output_v1_interface, 0).monitor = object_of(arguments[1].o).monitor;
    } else if (name == "get_preferred" || name == "get_image_description") {
      describe(child(wp_image_description_v1_interface, 0),
               name == "get_preferred" ? current : object.monitor);
    } else if (name == "get_information") {
      wl_resource* info = child(wp_image_description_info_v1_interface, 0).resource;
      send_information(info, object.description);
      wp_image_description_info_v1_send_done(info);
      wl_resource_destroy(info);
    }
  }

  void announce_change() {
    ++identity;
    for (const Object* feedback : all(wp_color_management_surface_feedback_v1_interface))
      wp_color_management_surface_feedback_v1_send_preferred_changed(feedback->resource, identity);
    wl_display_flush_clients(display);
  }
};

MockCompositor::MockCompositor(std::vector<MockMonitor> monitors, int color_version, const MockTraits& traits)
    : state_(std::make_unique<State>()) {
  State& state = *state_;
  state.monitors = std::move(monitors);
  state.color_manager.version = color_version;
  state.traits = traits;
  state.own_global.name = traits.own_global;
  state.offer(wl_compositor_interface, 1);
  state.offer(wp_presentation_interface, 1);
  state.offer(zxdg_output_manager_v1_interface, 3);
  if (color_version > 0) state.offer(state.color_manager, color_version);
  for (size_t index = 0; index < state.monitors.size(); ++index) state.offer(wl_output_interface, 4, index);
  if (traits.seat) state.offer(wl_seat_interface, 7);
  if (traits.own_global) state.offer(state.own_global, 1);
  if (wl_display_add_socket(state.display, "mock") != 0) throw Error("cannot listen in XDG_RUNTIME_DIR");
  setenv("WAYLAND_DISPLAY", "mock", 1);

  state.thread = std::thread([this] {
    pollfd events{.fd = wl_event_loop_get_fd(wl_display_get_event_loop(state_->display)), .events = POLLIN};
    while (state_->running) {
      poll(&events, 1, 10);
      settle();
      std::this_thread::sleep_for(std::chrono::microseconds(200));
    }
  });
}

MockCompositor::~MockCompositor() {
  state_->running = false;
  state_->thread.join();
  wl_display_destroy_clients(state_->display);
  wl_display_destroy(state_->display);
}

void MockCompositor::change_monitor(size_t index, const MockMonitor& monitor) {
  const std::scoped_lock lock(state_->mutex);
  state_->monitors.at(index) = monitor;
  if (index == state_->current) state_->announce_change();
}

void MockCompositor::move_surfaces_to(size_t index) {
  const std::scoped_lock lock(state_->mutex);
  const MockMonitor& from = state_->monitors.at(std::exchange(state_->current, index));
  const MockMonitor& to = state_->monitors.at(index);
  // Between monitors with one description, as any two in HDR are on Mutter, there is nothing to announce.
  if (from.kind != to.kind || from.peak != to.peak || from.reference != to.reference)
    state_->announce_change();
}

void MockCompositor::plug_keyboard(const std::string& keymap) {
  const std::scoped_lock lock(state_->mutex);
  state_->keymap = keymap;
  for (const State::Object* seat : state_->all(wl_seat_interface)) state_->send_capabilities(*seat);
  if (keymap.empty()) return;
  for (const State::Object* keyboard : state_->all(wl_keyboard_interface)) state_->send_keymap(*keyboard);
}

void MockCompositor::type(uint32_t modifiers, uint32_t key) {
  const std::scoped_lock lock(state_->mutex);
  const uint32_t time = state_->key_time_ms += 1000;
  for (const State::Object* keyboard : state_->all(wl_keyboard_interface)) {
    wl_keyboard_send_modifiers(keyboard->resource, 0, modifiers, 0, 0, 0);
    for (const uint32_t state : {WL_KEYBOARD_KEY_STATE_PRESSED, WL_KEYBOARD_KEY_STATE_RELEASED})
      wl_keyboard_send_key(keyboard->resource, 0, time, key, state);
    wl_keyboard_send_modifiers(keyboard->resource, 0, 0, 0, 0, 0);
  }
  wl_display_flush_clients(state_->display);
}

void MockCompositor::freeze(bool frozen) {
  const std::scoped_lock lock(state_->mutex);
  state_->frozen = frozen;
}

void MockCompositor::disconnect_clients() {
  const std::scoped_lock lock(state_->mutex);
  wl_display_destroy_clients(state_->display);
}

void MockCompositor::settle() {
  const std::scoped_lock lock(state_->mutex);
  if (state_->frozen) return;
  wl_event_loop_dispatch(wl_display_get_event_loop(state_->display), 0);
  wl_display_flush_clients(state_->display);
}

int MockCompositor::count(const std::string& request) {
  settle();
  const std::scoped_lock lock(state_->mutex);
  return state_->counts[request];
}

MockDescription MockCompositor::description() {
  settle();
  const std::scoped_lock lock(state_->mutex);
  const auto surfaces = state_->all(wp_color_management_surface_v1_interface);
  return surfaces.empty() ? MockDescription() : surfaces.back()->built;
}

int MockCompositor::live_objects(const std::string& prefix) {
  settle();
  const std::scoped_lock lock(state_->mutex);
  return static_cast<int>(std::ranges::count_if(state_->objects, [&](const State::Object& object) {
    return std::string_view(object.interface->name).starts_with(prefix);
  }));
}

}  // namespace hdrlift::test
