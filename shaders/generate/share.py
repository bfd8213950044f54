"""share.py OUTPUT HEADER...: writes as GLSL the enums and numbers that C++ headers share with the shaders.

An enum is shared when its comment says so, and `View::picture` becomes `kViewPicture`. All constants are
shared in a header that says so of its constants.
"""
import re
import sys
from pathlib import Path

SHARED_ENUM = re.compile(r"values are shared with the shaders\.\nenum class (\w+) \{(.*?)\};", re.DOTALL)
SHARED_CONSTANTS = "constants are shared with the shaders"
CONSTANT = re.compile(r"^inline constexpr (\w+) (k\w+)(?: = |\{)(.*?)\}?;$", re.MULTILINE)
GLSL_TYPES = {"uint32_t": "int", "float": "float", "Extent": "ivec2"}


def declarations(text: str) -> list[str]:
    lines = []
    for name, body in SHARED_ENUM.findall(text):
        for number, value in enumerate(re.findall(r"\w+", re.sub(r"//.*", "", body))):
            lines.append(f"const uint k{name}{''.join(map(str.capitalize, value.split('_')))} = {number};")
    if SHARED_CONSTANTS in text:
        for kind, name, value in CONSTANT.findall(text):
            lines.append(f"const {GLSL_TYPES[kind]} {name} = {GLSL_TYPES[kind]}({value});")
    return lines


def main() -> None:
    output, *headers = map(Path, sys.argv[1:])
    lines = [line for header in headers for line in declarations(header.read_text())]
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text("\n".join(["#ifndef SHARED_GLSL", "#define SHARED_GLSL", *lines, "#endif", ""]))


if __name__ == "__main__":
    main()
