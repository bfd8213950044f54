#pragma once

#include <map>
#include <string_view>

namespace hdrlift::tune {

/// The files of tools/tune/page by their names, as the build has embedded them.
const std::map<std::string_view, std::string_view>& page_files();

}  // namespace hdrlift::tune
