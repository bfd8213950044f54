# cmake -DNAME=... -DSPIRV=... -DOUTPUT=... -P EmbedShader.cmake: writes a header that holds one SPIR-V module.
file(READ ${SPIRV} hex HEX)
string(REGEX REPLACE "(..)(..)(..)(..)" "0x\\4\\3\\2\\1," words "${hex}")
file(WRITE ${OUTPUT} "#pragma once
#include <cstdint>
namespace hdrlift::shaders {
inline constexpr std::uint32_t ${NAME}[] = {${words}};
}
")
