"""Tries an exported FMU with FMPy: fmpy_check.py FMU TRACE, where TRACE is the program's run on the same plant."""
import csv
import math
import os
import sys

import fmpy
from fmpy.fmi1 import FMICallException
from fmpy.fmi2 import FMU2Slave
from fmpy.validation import validate_fmu

file, trace = sys.argv[1:]
assert validate_fmu(file) == [], validate_fmu(file)
assert fmpy.simulate_fmu(file, start_values={"y1": 20, "target": 60})["u"][-1] == 100
description = fmpy.read_model_description(file)
reference = {variable.name: variable.valueReference for variable in description.modelVariables}
period = float(description.defaultExperiment.stepSize)
folder = fmpy.extract(file, "unpacked")
rows = [(float(row["x1"]), float(row["u"])) for row in csv.DictReader(open(trace))]
TARGET = 45


class Loop:
    """The exported controller round the heater of heater.c."""

    def __init__(self):
        self.unit = FMU2Slave(guid=description.guid, unzipDirectory=os.path.abspath(folder),
                              modelIdentifier=description.coSimulation.modelIdentifier)
        self.unit.instantiate()
        self.unit.setupExperiment(startTime=0)
        self.unit.enterInitializationMode()
        self.unit.exitInitializationMode()
        self.steps, self.temperature = 0, 21

    def run(self, steps, target=TARGET, parts=1, asks_first=False):
        seen = []
        for _ in range(steps):
            self.unit.setReal([reference["y1"], reference["target"]], [self.temperature, target])
            before = self.unit.getReal([reference["u"]]) if asks_first else None
            for part in range(parts):
                self.unit.doStep((self.steps + part / parts) * period, period / parts)
            [u] = before or self.unit.getReal([reference["u"]])
            seen.append((self.temperature, u))
            resting = 21 + 0.5 * u
            self.temperature = resting + (self.temperature - resting) * math.exp(-period / 10)
            self.steps += 1
        return seen


alone = Loop().run(len(rows))
print("readings differ by", max(abs(own[0] - program[0]) for own, program in zip(alone, rows)))
assert all(abs(own[0] - program[0]) < 0.05 for own, program in zip(alone, rows))
assert abs(alone[-1][0] - TARGET) < 0.1

assert Loop().run(50, parts=4) == alone[:50]
assert Loop().run(50, asks_first=True) == alone[:50]

first, second = Loop(), Loop()
assert [(first.run(1)[0], second.run(1, target=30))[0] for _ in range(20)] == alone[:20]

saved = first.unit.getFMUstate()
as_bytes = first.unit.serializeFMUstate(saved)
first.run(30, target=60)
for loop, state in (first, saved), (second, second.unit.deSerializeFMUstate(as_bytes)):
    loop.unit.setFMUstate(state)
    loop.steps, loop.temperature = 20, alone[20][0]
    assert loop.run(30) == alone[20:50]

for refused in (lambda: first.unit.doStep(50 * period, 2 * period),
                lambda: first.unit.deSerializeFMUstate(bytes([as_bytes[0] ^ 1]) + as_bytes[1:])):
    try:
        refused()
    except FMICallException:
        continue
    raise AssertionError("It was not refused.")
assert first.run(10) == alone[50:60]
print("all held")
