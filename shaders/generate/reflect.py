"""reflect.py OUTPUT MODULE...: writes as C++ the shaders' blocks, bindings and specialization constants.

A name means one thing in all shaders. Two that disagree about one stop the build.
"""
import re
import sys
from pathlib import Path

from spirv import PUSH_CONSTANT_STORAGE, Decoration, Module, Op

PROLOGUE = '#pragma once\n#include "core/render/program.hpp"\n// NOLINTBEGIN\nnamespace hdrlift::glsl {'
EPILOGUE = "}  // namespace hdrlift::glsl\n// NOLINTEND\n"


class Interface:
    """Each table holds C++ text by name, in an order in which it compiles."""

    def __init__(self) -> None:
        self.structs: dict[str, str] = {}
        self.slots: dict[str, str] = {}
        self.constants: dict[str, str] = {}

    @staticmethod
    def declare(table: dict[str, str], name: str, text: str) -> None:
        if table.setdefault(name, text) != text:
            raise ValueError(f"another shader declares {name} differently:\n{table[name]}\n{text}")

    def type_of(self, module: Module, type_id: int) -> tuple[str, int]:
        """A C++ type with the same layout, and its size in bytes."""
        opcode, operands = module.types[type_id]
        if opcode in (Op.TYPE_INT, Op.TYPE_FLOAT):
            return "float" if opcode == Op.TYPE_FLOAT else "int32_t" if operands[1] else "uint32_t", 4
        if opcode == Op.TYPE_STRUCT:
            return self.add_struct(module, type_id)
        element, size = self.type_of(module, operands[0])
        if opcode == Op.TYPE_VECTOR:
            is_colour = (element, operands[1]) == ("float", 3)
            return "FloatPixel" if is_colour else f"std::array<{element}, {operands[1]}>", 4 * operands[1]
        if opcode == Op.TYPE_MATRIX and (element, operands[1]) == ("FloatPixel", 3):
            return "BlockMatrix", 48
        if module.decorations[type_id].get(Decoration.ARRAY_STRIDE) != size:
            raise ValueError(f"an array or a matrix of {element} has gaps, which C++ cannot mirror")
        count = module.constants[operands[1]] if opcode == Op.TYPE_ARRAY else 0
        return f"std::array<{element}, {count}>", size * count

    def alignment_of(self, module: Module, type_id: int) -> int:
        opcode, operands = module.types[type_id]
        if opcode in (Op.TYPE_INT, Op.TYPE_FLOAT):
            return 4
        if opcode == Op.TYPE_VECTOR:
            return 8 if operands[1] == 2 else 16
        parts = operands if opcode == Op.TYPE_STRUCT else operands[:1]
        return max(self.alignment_of(module, part) for part in parts)

    def add_struct(self, module: Module, type_id: int) -> tuple[str, int]:
        """It starts at its first member, which a block that shares a buffer has at `kOffset`."""
        name, members = module.names[type_id], module.types[type_id][1]
        start = end = module.decorations[type_id, 0][Decoration.OFFSET]
        lines, checks = [f"  static constexpr size_t kOffset = {start};"], []
        for index, member in enumerate(members):
            field = module.names[type_id, index]
            offset = module.decorations[type_id, index][Decoration.OFFSET]
            kind, size = self.type_of(module, member)
            if offset > end:
                lines.append(f"  std::array<std::byte, {offset - end}> before_{field};")
            # An array with no length follows the struct.
            if size > 0:
                lines.append(f"  {kind} {field};")
                checks.append(f"static_assert(offsetof({name}, {field}) == {offset - start});")
            end = offset + size
        if padding := -end % self.alignment_of(module, type_id):
            lines.append(f"  std::array<std::byte, {padding}> at_end;")
        self.declare(self.structs, name, "\n".join([f"struct {name} {{", *lines, "};", *checks]))
        return name, end + padding - start

    def add(self, module: Module) -> None:
        for variable, (type_id, storage) in module.variables.items():
            binding = module.decorations[variable].get(Decoration.BINDING)
            if binding is None and storage != PUSH_CONSTANT_STORAGE:
                continue
            name, opcode = module.names[variable], module.types[type_id][0]
            if opcode == Op.TYPE_STRUCT:
                name = re.sub(r"(?<=.)(?=[A-Z])", "_", self.add_struct(module, type_id)[0]).lower()
            if binding is not None:
                use = "sampled" if opcode == Op.TYPE_SAMPLED_IMAGE else "storage"
                text = f"inline constexpr Slot {name}{{{binding}, Binding::Use::{use}}};"
                self.declare(self.slots, name, text)
        for target, decorations in list(module.decorations.items()):
            if Decoration.SPEC_ID in decorations:
                name, number = module.names[target], decorations[Decoration.SPEC_ID]
                self.declare(self.constants, name, f"inline constexpr uint32_t {name} = {number};")

    def text(self) -> str:
        return "\n".join([PROLOGUE, *self.structs.values(), "namespace slot {", *self.slots.values(), "}",
                          "namespace constant {", *self.constants.values(), "}", EPILOGUE])


def main() -> None:
    output, *modules = map(Path, sys.argv[1:])
    interface = Interface()
    for path in modules:
        try:
            interface.add(Module(path))
        except ValueError as error:
            sys.exit(f"{path.stem}: {error}")
    # An edit that leaves the interface as it was then compiles no C++.
    if not output.exists() or output.read_text() != interface.text():
        output.parent.mkdir(parents=True, exist_ok=True)
        output.write_text(interface.text())


if __name__ == "__main__":
    main()
