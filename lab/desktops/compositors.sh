# How scripts/lab starts each compositor. Every start_NAME returns once programs can connect, and exports the
# variables by which they find it.
# shellcheck shell=bash disable=SC2154 # scripts/lab sets $root and $log

# Starts a program of the chroot in the background, without the layers that are meant for the game.
serve() {
  # Job control gives it a process group, so that its helpers end with it.
  set -m
  chroot "$root" env -i "PATH=$PATH:/usr/games" "HOME=$XDG_RUNTIME_DIR" "XDG_RUNTIME_DIR=$XDG_RUNTIME_DIR" "$@" \
    </dev/null >>"$log" 2>&1 &
  servers+=($!)
  set +m
}

await() {
  until "$@"; do
    { kill -0 "${servers[-1]}" 2>/dev/null && [ $SECONDS -lt 180 ]; } || fail "the compositor did not start: $(cat "$log")"
    sleep 0.05
  done
}

await_socket() {
  await test -S "$XDG_RUNTIME_DIR/$1"
  export WAYLAND_DISPLAY=$1
}

# The words after a compositor's "run this when you are ready". They note the variables that it gives a program.
note_variables=(sh -c 'cd && env >variables.new && mv variables.new variables && while [ -e variables ]; do sleep 1; done')

import_variables() {
  local name value
  await test -e "$XDG_RUNTIME_DIR/variables"
  for name in "$@"; do
    value=$(sed -n "s/^$name=//p" "$XDG_RUNTIME_DIR/variables")
    [ -z "$value" ] || export "$name=$value"
  done
}

# The same as one program, for compositors that take no arguments for it.
session_script() {
  printf '#!/bin/sh\n%s\n' "${note_variables[2]}" >"$XDG_RUNTIME_DIR/session"
  chmod +x "$XDG_RUNTIME_DIR/session"
  echo "$XDG_RUNTIME_DIR/session"
}

weston_settings() {
  echo "[core]"
  printf '%s\n' color-management=true require-input=false idle-time=0 "xwayland=$([ -n "${LAB_XWAYLAND:-}" ] && echo true || echo false)"
  [ -z "${LAB_SDR:-}" ] || return 0
  local peak=${LAB_PEAK:-800}
  printf '%s\n' "[output]" name=headless eotf-mode=st2084 colorimetry-mode=bt2020rgb color-profile=monitor \
    "[color-profile]" name=monitor tf_named=st2084 prim_named=bt2020 "target_max_lum=$peak" "max_cll=$peak" \
    "max_fall=${LAB_FULL_FRAME:-300}" "target_min_lum=${LAB_BLACK:-0.01}"
}

start_weston() {
  local socket=${1:-compositor}
  weston_settings >"$XDG_RUNTIME_DIR/weston.ini"
  serve weston --backend=headless --renderer=gl --width=640 --height=480 "--socket=$socket" --fake-seat \
    "--config=$XDG_RUNTIME_DIR/weston.ini"
  await_socket "$socket"
  [ -n "${LAB_XWAYLAND:-}" ] || return 0
  await grep -q 'xserver listening' "$log"
  DISPLAY=$(sed -n 's/.*xserver listening on display //p' "$log")
  export DISPLAY
}

start_mutter() {
  local hdr=(MUTTER_DEBUG_FORCE_HDR=1) x11=(--no-x11)
  [ -z "${LAB_SDR:-}" ] || hdr=()
  [ -z "${LAB_XWAYLAND:-}" ] || x11=(-- "${note_variables[@]}")
  serve "${hdr[@]}" dbus-run-session -- mutter --wayland --headless --virtual-monitor 640x480 \
    --wayland-display compositor "${x11[@]}"
  await_socket compositor
  [ -z "${LAB_XWAYLAND:-}" ] || import_variables DISPLAY XAUTHORITY
}

kwin_has_its_hosts_peak() {
  chroot "$root" timeout 20 wayland-info -i wp_color_manager_v1 2>/dev/null | grep -Eq "max.* ${LAB_PEAK:-800}\b"
}

# KWin's own virtual monitor is always in SDR mode, so it gets a window on Weston's.
start_kwin() {
  LAB_XWAYLAND='' start_weston host
  serve dbus-run-session -- env LD_PRELOAD=/opt/kwin/preferred_changed.so kwin_wayland --socket compositor \
    --wayland-display host --width 640 --height 480 --no-lockscreen ${LAB_XWAYLAND:+--xwayland} "$(session_script)"
  await_socket compositor
  import_variables DISPLAY XAUTHORITY
  [ -n "${LAB_SDR:-}" ] || await kwin_has_its_hosts_peak
}

# With no GPU, sway has no colour management.
start_sway() {
  printf '%s\n' "output * resolution 640x480" "xwayland $([ -n "${LAB_XWAYLAND:-}" ] && echo force || echo disable)" \
    "exec $(session_script)" >"$XDG_RUNTIME_DIR/sway.conf"
  serve WLR_BACKENDS=headless WLR_RENDERER=pixman sway --config "$XDG_RUNTIME_DIR/sway.conf"
  import_variables WAYLAND_DISPLAY DISPLAY
}

# As in SteamOS's gaming mode, gamescope is the whole desktop, and games are on X11.
start_gamescope() {
  local hdr=(--hdr-enabled --hdr-debug-force-support)
  [ -z "${LAB_SDR:-}" ] || hdr=()
  serve /opt/gamescope/gamescope --backend headless "${hdr[@]}" -W 640 -H 480 -- "${note_variables[@]}"
  import_variables DISPLAY GAMESCOPE_WAYLAND_DISPLAY ENABLE_GAMESCOPE_WSI
}
