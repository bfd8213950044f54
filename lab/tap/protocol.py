"""Follows one Wayland client's requests, far enough to know each frame's pixels and colour description."""

import os
import struct
from collections.abc import Callable
from dataclasses import dataclass, field

Description = dict[str, list[int]]

# The requests of wp_image_description_creator_params_v1, by opcode.
PARAMETERS = ["create", "tf_named", "tf_power", "primaries_named", "primaries", "luminances",
              "mastering_display_primaries", "mastering_luminance", "max_cll", "max_fall"]
# The wl_shm formats with 16 bits a channel end in these characters.
WIDE_FORMATS = (b"4H", b"48")


class Pool:
    """Owns a duplicate of a pool's descriptor."""

    def __init__(self, descriptor: int) -> None:
        self.descriptor = descriptor
        self.is_mesa = "mesa" in os.readlink(f"/proc/self/fd/{descriptor}")

    def __del__(self) -> None:
        os.close(self.descriptor)


@dataclass
class Buffer:
    pool: Pool
    offset: int
    width: int
    height: int
    stride: int
    format: int

    def read(self) -> bytes:
        row = self.width * (8 if self.format.to_bytes(4, "little").endswith(WIDE_FORMATS) else 4)
        data = os.pread(self.pool.descriptor, self.stride * self.height, self.offset)
        return b"".join(data[start:start + row] for start in range(0, len(data), self.stride))


@dataclass
class Frame:
    buffer: Buffer
    description: Description


@dataclass
class Surface:
    attached: Buffer | None = None
    description: Description = field(default_factory=dict)


@dataclass
class ColorSurface:
    surface: Surface


@dataclass
class Parameters:
    description: Description = field(default_factory=dict)


class Client:
    def __init__(self, on_frame: Callable[[Frame], None]) -> None:
        self.on_frame = on_frame
        self.pending = b""
        self.pools: list[Pool] = []
        # An object with no state of interest is known by its interface's name.
        self.objects: dict[int, object] = {1: "wl_display"}

    def feed(self, data: bytes, descriptors: list[int]) -> None:
        self.pools += [Pool(os.dup(descriptor)) for descriptor in descriptors]
        self.pending += data
        while len(self.pending) >= 8:
            target, opcode, size = struct.unpack_from("<IHH", self.pending)
            if len(self.pending) < size:
                break
            body, self.pending = self.pending[8:size], self.pending[size:]
            self.request(target, opcode, body)

    def request(self, target: int, opcode: int, body: bytes) -> None:
        words = list(struct.unpack(f"<{len(body) // 4}I", body))
        objects = self.objects
        match objects.get(target), opcode:
            case "wl_display", 1:
                objects[words[0]] = "wl_registry"
            case "wl_registry", 0:
                objects[words[-1]] = body[8:7 + words[1]].decode()
            case "wl_compositor", 0:
                objects[words[0]] = Surface()
            case "wl_shm", 0:
                objects[words[0]] = self.pools.pop(0)
            case Pool() as pool, 0:
                objects[words[0]] = Buffer(pool, *words[1:])
            case Surface() as surface, 1:
                buffer = objects.get(words[0])
                surface.attached = buffer if isinstance(buffer, Buffer) else None
            case Surface() as surface, 6:
                if surface.attached and surface.attached.pool.is_mesa:
                    self.on_frame(Frame(surface.attached, surface.description))
                surface.attached = None
            case "wp_color_manager_v1", 2:
                if isinstance(described := objects.get(words[1]), Surface):
                    objects[words[0]] = ColorSurface(described)
            case "wp_color_manager_v1", 5:
                objects[words[0]] = Parameters()
            case Parameters(description), 0:
                objects[words[0]] = description
                del objects[target]
            case Parameters(description), _:
                description[PARAMETERS[opcode]] = words
            case ColorSurface(surface), 1:
                chosen = objects.get(words[0])
                surface.description = chosen if isinstance(chosen, dict) else {}
            case ColorSurface(surface), 2:
                surface.description = {}
            case ColorSurface(surface), 0:
                surface.description = {}
                del objects[target]
            # Destructors. The client will use the id again, perhaps for an interface that is not followed.
            case ((Pool() | "wl_shm", 1) | (Buffer() | Surface() | dict() | "wp_color_manager_v1", 0)):
                del objects[target]
