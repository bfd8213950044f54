#include "core/control/server.hpp"
