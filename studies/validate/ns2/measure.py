#!/usr/bin/env python3
"""Run the new rows of DIR/results.csv in ns-2, and write their figures there.

A row is new if it has only its first seven fields. Cut one back to those to measure it again.

usage: measure.py DIR        (needs the Debian package ns2)
"""

import csv
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

SCRIPT = Path(__file__).with_name("flows.tcl")


def summarise(trace: Path) -> dict[str, float]:
    """Count each packet once: a duplicate delivery keeps its first arrival."""
    sent: dict[str, float] = {}
    delay: dict[str, float] = {}
    routing = 0
    with trace.open() as lines:
        for line in lines:
            field = line.split()
            if len(field) < 8 or field[0] not in "srf":
                continue
            action, at, layer, packet, kind = field[0], float(field[1]), field[3], field[5], field[6]
            if layer == "RTR" and kind == "AODV" and action != "r":
                routing += 1
            elif layer == "AGT" and action == "s":
                sent[packet] = at
            elif layer == "AGT" and action == "r":
                delay.setdefault(packet, at - sent[packet])
    return {
        "sent": len(sent),
        "delivered": len(delay),
        "delay_median_ms": round(1000 * statistics.median(delay.values()), 3),
        "delay_mean_ms": round(1000 * statistics.mean(delay.values()), 3),
        "routing_transmissions": routing,
    }


def main(folder: Path) -> None:
    rows = []
    with (folder / "results.csv").open() as listed, tempfile.NamedTemporaryFile() as trace:
        for case in csv.DictReader(listed):
            if case.get("delivered"):
                rows.append(case)
                continue
            files = [str(folder / case["movement"]), str(folder / case["flows"])]
            numbers = [case[key] for key in ("nodes", "side_m", "seconds", "seed")]
            subprocess.run(["ns", str(SCRIPT), *files, *numbers, trace.name], check=True, capture_output=True)
            rows.append(case | summarise(Path(trace.name)))
    with (folder / "results.csv").open("w", newline="") as out:
        writer = csv.DictWriter(out, rows[0].keys(), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
