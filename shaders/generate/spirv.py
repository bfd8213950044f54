"""Reads the declarations of a SPIR-V module that still has its names. The numbers are the specification's."""
from array import array
from collections import defaultdict
from enum import IntEnum
from pathlib import Path

HEADER_WORDS = 5


class Op(IntEnum):
    NAME = 5
    MEMBER_NAME = 6
    TYPE_INT = 21
    TYPE_FLOAT = 22
    TYPE_VECTOR = 23
    TYPE_MATRIX = 24
    TYPE_IMAGE = 25
    TYPE_SAMPLED_IMAGE = 27
    TYPE_ARRAY = 28
    TYPE_RUNTIME_ARRAY = 29
    TYPE_STRUCT = 30
    TYPE_POINTER = 32
    CONSTANT = 43
    VARIABLE = 59
    DECORATE = 71
    MEMBER_DECORATE = 72


class Decoration(IntEnum):
    SPEC_ID = 1
    ARRAY_STRIDE = 6
    BINDING = 33
    OFFSET = 35


PUSH_CONSTANT_STORAGE = 9


def _text(words: list[int]) -> str:
    return array("I", words).tobytes().partition(b"\0")[0].decode()


class Module:
    def __init__(self, path: Path) -> None:
        # By id, or by a struct's id and the index of a member.
        self.names: dict[int | tuple[int, int], str] = {}
        self.decorations: dict[int | tuple[int, int], dict[int, int]] = defaultdict(dict)
        # Each type's opcode and operands, each constant's value, and each variable's type and storage.
        self.types: dict[int, tuple[int, list[int]]] = {}
        self.constants: dict[int, int] = {}
        self.variables: dict[int, tuple[int, int]] = {}
        words = array("I", path.read_bytes()).tolist()
        at = HEADER_WORDS
        while at < len(words):
            length, opcode = divmod(words[at], 1 << 16)
            self._take(opcode, words[at + 1 : at + length])
            at += length

    def _take(self, opcode: int, operands: list[int]) -> None:
        if opcode == Op.NAME:
            self.names[operands[0]] = _text(operands[1:])
        elif opcode == Op.MEMBER_NAME:
            self.names[operands[0], operands[1]] = _text(operands[2:])
        elif opcode == Op.DECORATE:
            self.decorations[operands[0]][operands[1]] = operands[-1]
        elif opcode == Op.MEMBER_DECORATE:
            self.decorations[operands[0], operands[1]][operands[2]] = operands[-1]
        elif Op.TYPE_INT <= opcode <= Op.TYPE_POINTER:
            self.types[operands[0]] = opcode, operands[1:]
        elif opcode == Op.CONSTANT:
            self.constants[operands[1]] = operands[2]
        elif opcode == Op.VARIABLE:
            _, (storage, pointee) = self.types[operands[0]]
            self.variables[operands[1]] = pointee, storage
