#!/bin/sh
# Starts the game beside it with the SDL that it comes with, as games' own scripts do.
here=$(dirname "$(readlink -f "$0")")
export LD_LIBRARY_PATH="$here/bundled${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
exec "$here/game" "$@"
