#include "core/image/capture.hpp"
