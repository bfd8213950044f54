"""Estimates the Steam Deck's GPU time from what its shader compiler says. Nothing is run.

Mesa's RADV compiles for the Deck on any machine. Its "Inverse Throughput" is the cycles for which one wave
keeps a SIMD busy. It guesses how often loops turn, so each loop that it leaves rolled is found in the
assembly and weighed again by MOST_TURNS.
"""
import json
import math
import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SIZE = "1280x800"
SIMDS = 16
WAVE = 64
CYCLES_PER_MS = 1.6e6
TARGET_MS = 0.5
TARGET_REGISTERS = 64

# How often the compiler takes an instruction to run, by the number of loops around it.
GUESSED_RUNS = (1, 8, 32, 64, 128)
# For each pass with a loop that stays rolled: the most turns in a steady frame, from the outermost loop
# inwards. Loops side by side take the larger number.
MOST_TURNS: dict[str, tuple[int, ...]] = {
    "copy": (16,),
    "bars": (32,),
    "scan": (8, 16),
    "weigh": (4, 17),
    "recipe": (32,),
    "regions": (8,),
    "fields": (6,),
    "limit": (4, 32),
    "deband across": (8,),
    "deband down": (8,),
    "expand": (2, 8),
    "scene survey": (16,),
    "tonemap": (16,),
    "tonemap measure": (1, 32),
    "tonemap resolve": (32,),
}
# RDNA 2 runs these at a quarter of the usual rate, which is 2 cycles for a wave of 64.
SLOW = re.compile(r"v_(exp|log|rcp|rsq|sqrt|sin|cos|mul_lo_u32|mul_hi|mad_u64)")


@dataclass
class Instruction:
    name: str
    loop_depth: int = 0


@dataclass
class Estimate:
    """Milliseconds for one pass."""

    guessed: float
    counted: float
    every_branch: float
    has_unknown_loop: bool


def parse_assembly(text: str) -> list[Instruction]:
    """A loop runs from a label to the last branch back to it."""
    instructions: list[Instruction] = []
    labels: dict[str, int] = {}
    loops: dict[str, int] = {}
    for line in text.splitlines():
        if label := re.fullmatch(r"(BB\d+):", line):
            labels[label[1]] = len(instructions)
        elif code := re.match(r"\t(\w+) +(\S*).* ; [0-9a-f]{8}", line):
            instructions.append(Instruction(code[1]))
            if "branch" in code[1] and code[2] in labels:
                loops[code[2]] = len(instructions)
    for name, end in loops.items():
        for instruction in instructions[labels[name]:end]:
            instruction.loop_depth += 1
    return instructions


def compile_passes(hdrlift: Path, settings: list[str]) -> tuple[dict[str, Any], dict[int, list[Instruction]]]:
    """The output of `hdrlift bench --statistics`, and each shader's code by its hash."""
    drivers = sorted(Path("/usr/share/vulkan/icd.d").glob("radeon_icd*.json"))
    if not drivers:
        raise SystemExit("compare: Mesa's Radeon driver is missing; run scripts/deps test")
    environment = os.environ | {
        "VK_ICD_FILENAMES": ":".join(map(str, drivers)),
        "VK_DRIVER_FILES": ":".join(map(str, drivers)),
        "RADV_FORCE_FAMILY": "vangogh",
        "RADV_DEBUG": "shaders,shaderstats,nocache",
    }
    words = [str(hdrlift), "bench", "--statistics", "--json", "--size", SIZE]
    words += [f"--set={each}" for each in settings]
    result = subprocess.run(words, env=environment, capture_output=True, text=True, errors="replace")
    if result.returncode != 0:
        raise SystemExit("compare: " + (result.stderr.strip().splitlines() or ["hdrlift bench failed"])[-1])
    parts = re.split(r"^Hash: (\d+)$", result.stderr, flags=re.MULTILINE)
    code = {int(key): parse_assembly(text) for text, key in zip(parts[::2], parts[1::2])}
    return json.loads(result.stdout), code


def estimate(entry: dict[str, Any], code: list[Instruction]) -> Estimate:
    waves = entry["workgroups"] * math.ceil(entry["workgroup_size"] / WAVE)
    rounds = math.ceil(waves / SIMDS / entry["statistics"]["Subgroups per SIMD"])

    def milliseconds(busy_cycles: float, latency_cycles: float) -> float:
        # A small pass cannot fill the GPU, and takes as long as one wave does.
        return float(max(waves * busy_cycles / SIMDS, rounds * latency_cycles) / CYCLES_PER_MS)

    turns = MOST_TURNS.get(entry["name"], ())
    known = max(each.loop_depth for each in code) <= len(turns)
    guessed = [GUESSED_RUNS[each.loop_depth] for each in code]
    runs = [math.prod(turns[:each.loop_depth]) for each in code] if known else guessed
    scale = sum(runs) / sum(guessed)
    busy, latency = entry["statistics"]["Inverse Throughput"], entry["statistics"]["Latency"]
    arithmetic = sum(count * (8 if SLOW.match(each.name) else 2)
                     for each, count in zip(code, runs) if each.name.startswith("v_"))
    return Estimate(guessed=milliseconds(busy, latency),
                    counted=milliseconds(busy * scale, latency * scale),
                    every_branch=milliseconds(max(busy * scale, arithmetic), latency * scale),
                    has_unknown_loop=not known)


def print_pass(entry: dict[str, Any], code: dict[int, list[Instruction]]) -> Estimate:
    numbers = {name: int(value) for name, value in entry["statistics"].items()}
    times = estimate(entry, code[numbers["Hash"]])
    note = "  a loop is missing from MOST_TURNS" if times.has_unknown_loop else ""
    print(f"  {entry['name']:<19}{numbers['Instructions']:>6}{numbers['VGPRs']:>7}{spills_of(entry):>7}"
          f"{numbers['Subgroups per SIMD']:>7}{numbers['Inverse Throughput']:>8}"
          f"{times.guessed:>10.3f}{times.counted:>10.3f}{times.every_branch:>10.3f}{note}")
    return times


def spills_of(entry: dict[str, Any]) -> int:
    return int(entry["statistics"]["Spilled VGPRs"] + entry["statistics"]["Spilled SGPRs"])


def print_total(name: str, passes: list[dict[str, Any]], estimates: list[Estimate]) -> None:
    registers = max(int(entry["statistics"]["VGPRs"]) for entry in passes)
    spills = sum(map(spills_of, passes))
    total = sum(each.counted for each in estimates)
    verdict = "met" if total <= TARGET_MS and registers <= TARGET_REGISTERS and spills == 0 else "MISSED"
    if any(each.has_unknown_loop for each in estimates):
        verdict = "NOT KNOWN"
    print(f"{name:<27}{registers:>7}{spills:>7}{sum(each.guessed for each in estimates):>25.3f}"
          f"{total:>10.3f}{sum(each.every_branch for each in estimates):>10.3f}  {verdict}")


def print_workload(result: dict[str, Any], code: dict[int, list[Instruction]]) -> None:
    steady, occasional = result["passes"], result["occasional_passes"]
    estimates = [print_pass(entry, code) for entry in steady]
    print_total(result["workload"], steady, estimates)
    if occasional:
        estimates += [print_pass(entry, code) for entry in occasional]
        print_total(result["workload"] + ", with a survey", steady + occasional, estimates)
    print()


def report(hdrlift: Path, settings: list[str]) -> None:
    compiled, code = compile_passes(hdrlift, settings)
    print(f"Steam Deck at {SIZE}: estimates from its compiler, without memory traffic.")
    print(f"Target: {TARGET_MS} ms with loops counted, {TARGET_REGISTERS} vector registers, no spills.\n")
    print("                     instr- vector         waves  cycles ms, loops     loops     every")
    print("                    uctions   regs spills a SIMD  a wave   guessed   counted    branch")
    for result in compiled["results"]:
        print_workload(result, code)
