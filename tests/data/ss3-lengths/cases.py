"""Writes the small models, and stores what Stock Synthesis gives for them. README.md has the commands."""

import importlib
import json
import math
import os
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from data_file import data_rows, weight_rows
from options import OPTIONS, build, can_join
from settings_files import control_rows, forecast_rows, starter_rows

import report

HERE = Path(__file__).resolve().parent
EXPECTED = HERE / "expected"
OPTIONS_IN_A_COMBINATION = 12
# The files from which a combination `mixed-N` draws half of its options.
STRUCTURAL_FILES = ["advice", "area", "fleet", "pattern", "recruitment", "settlement", "tag"]


def write_model(model, folder, par=None):
    files = {
        "starter.ss": starter_rows(model, par is not None),
        "forecast.ss": forecast_rows(model),
        "data.ss": data_rows(model),
        "control.ss": control_rows(model),
    }
    if model.reads_weights:
        files["wtatage.ss"] = weight_rows(model)
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in files.items():
        (folder / name).write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    if par is not None:
        (folder / "ss3.par").write_text(par)


def with_deviations(par, in_forecast):
    """A par file with made-up values in each series of parameter deviations, and with short numbers.

    `in_forecast` gives such values to the forecast's recruitment deviations and implementation errors too.
    """
    lines = []
    for label, numbers in re.findall(r"^# (\S+):\n([^#]*)", par, flags=re.MULTILINE):
        values = [float(number) for number in numbers.split()]
        if label.startswith("parm_dev"):
            values = [round(0.8 * math.sin(1.7 * place + len(lines)), 2) for place in range(len(values))]
        if label in ("Fcast_recruitments", "Fcast_impl_error") and in_forecast:
            values = [round(0.3 * math.cos(1.3 * place + len(lines)), 2) for place in range(len(values))]
        lines += [f"# {label}:", " ".join(f"{value:.10g}" for value in values)]
    return "\n".join(lines) + "\n"


def run_stock_synthesis(folder):
    command = [os.environ["BARANOV_SS3"], "-maxfn", "0", "-phase", "50", "-nohess"]
    (folder / "Report.sso").unlink(missing_ok=True)
    ran = subprocess.run(command, check=False, cwd=folder, capture_output=True, text=True, timeout=120)
    if not (folder / "Report.sso").exists() or "TIME_SERIES" not in (folder / "Report.sso").read_text():
        raise ValueError(f"Stock Synthesis stopped in {folder}: {(ran.stdout + ran.stderr)[-400:]}")


def filled(chosen, names, draw, count):
    """The chosen options, and as many of `names`, in a random order, as can join them until there are `count`."""
    chosen = list(chosen)
    for name in draw.sample(sorted(names), len(names)):
        if len(chosen) < count and name not in chosen and can_join(chosen, name):
            chosen.append(name)
    return chosen


def random_combination(seed):
    return filled([], OPTIONS, random.Random(seed), OPTIONS_IN_A_COMBINATION)


def mixed_combination(seed):
    """Up to half of the options are each from another of the structural files, and the rest are from all."""
    draw = random.Random(seed)
    chosen = []
    for file in draw.sample(STRUCTURAL_FILES, len(STRUCTURAL_FILES)):
        names = [name for name, option in OPTIONS.items() if option.change.__module__ == f"{file}_options"]
        chosen = filled(chosen, names, draw, min(len(chosen) + 1, OPTIONS_IN_A_COMBINATION // 2))
    return filled(chosen, OPTIONS, draw, OPTIONS_IN_A_COMBINATION)


COMBINATIONS = {"random": random_combination, "mixed": mixed_combination}


def stored_case(name):
    return json.loads((EXPECTED / f"{name}.json").read_text())


def options_of(name):
    """A combination keeps the options that it was stored with, although the list to draw from grows."""
    family, _, seed = name.partition("-")
    if family not in COMBINATIONS or not seed.isdigit():
        return name.split("+")
    if (EXPECTED / f"{name}.json").exists():
        return stored_case(name)["options"]
    return COMBINATIONS[family](int(seed))


def store(name, folder):
    case = {"options": options_of(name)}
    model = build(case["options"])
    write_model(model, folder)
    run_stock_synthesis(folder)
    if model.has_deviations or any(line.deviation_lines for line in model.biology() + model.selectivity()):
        case["par"] = with_deviations((folder / "ss3.par").read_text(), model.loops[0] < 3)
        write_model(model, folder, case["par"])
        run_stock_synthesis(folder)
    case.update(report.values(folder))
    entries = [f'"{key}": {json.dumps(value, allow_nan=False)}' for key, value in case.items()]
    (EXPECTED / f"{name}.json").write_text("{\n" + ",\n".join(entries) + "\n}\n")


def write_case(name, folder):
    case = stored_case(name)
    write_model(build(case["options"]), folder, case.get("par"))


def differences(name, folder):
    """What `baranov evaluate` gets wrong, for a quick look. The tests make the comparison that counts."""
    write_case(name, folder)
    program = os.environ.get("BARANOV", HERE.parents[2] / "target" / "debug" / "baranov")
    ran = subprocess.run([program, "evaluate", folder, "--json"], check=False, capture_output=True, text=True)
    if ran.returncode != 0:
        return [line for line in ran.stderr.splitlines() if re.search("error|panicked|-->", line)]
    found = json.loads(ran.stdout)
    case = stored_case(name)
    pairs = [("objective", found["objective"], case["objective"], 0.001)]
    for key, value in case["components"].items():
        pairs.append((key, found["components"].get(key), value, max(0.001, 5e-6 * abs(value))))
    for key, years in case["series"].items():
        for year, value in years.items():
            pairs.append((f"{key} {year}", found["series"][key].get(year), value, 1e-4 * value))
    for key, value in case["derived"].items():
        pairs.append((key, found["derived"].get(key), value, 1e-4 * abs(value)))
    return [
        f"{key} {ours} against {value}" for key, ours, value, most in pairs if ours is None or abs(ours - value) > most
    ]


def main(command, *arguments):
    for path in sorted(HERE.glob("*_options.py")):
        importlib.import_module(path.stem)
    stored = sorted(path.stem for path in EXPECTED.glob("*.json"))
    scratch = Path(tempfile.gettempdir()) / "ss3-lengths" / HERE.parents[2].name
    if command == "write":
        if unstored := sorted(set(OPTIONS) - set(stored)):
            sys.exit(f"no stored values for {', '.join(unstored)}")
        for name in arguments[1:] or stored:
            write_case(name, Path(arguments[0]) / name)
    elif command == "store":
        for name in arguments or sorted(set(OPTIONS) - set(stored)):
            try:
                store(name, scratch / name)
            except ValueError as error:
                print(f"{name}: {error}")
    elif command == "compare":
        for name in arguments or stored:
            if found := differences(name, scratch / name):
                print(f"{name}: {len(found)} differences: {'; '.join(found[:5])}")
        print(f"The models are in {scratch}")
    else:
        sys.exit("the commands are write, store and compare")


if __name__ == "__main__":
    main(*sys.argv[1:])
