// Preloaded into KWin. Nested in another compositor, KWin copies its host's levels only on the event
// preferred_changed, which Weston does not send for a monitor that never changes. This delivers it once.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <string.h>
#include <wayland-client-core.h>

typedef int AddListener(struct wl_proxy* proxy, void (**handlers)(void), void* data);
typedef void PreferredChanged(void* data, struct wl_proxy* feedback, uint32_t identity);

int wl_proxy_add_listener(struct wl_proxy* proxy, void (**handlers)(void), void* data) {
  AddListener* const next = (AddListener*)dlsym(RTLD_NEXT, "wl_proxy_add_listener");
  const int result = next(proxy, handlers, data);
  if (strcmp(wl_proxy_get_class(proxy), "wp_color_management_surface_feedback_v1") == 0) {
    ((PreferredChanged*)handlers[0])(data, proxy, 0);
  }
  return result;
}
