"""São Paulo's tracts and clinics from files to an answer, by the command line.

python -m benchmarks.city [--streets]

With `--streets`, travel is also over a made-up grid of streets, half of them one-way.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.data import data_folder

QUESTIONS = {
    "gaps": "diagnose --radius 2",
    "p-median, 10 added to 455": "solve p-median --add 10",
    "cover at 1 km, 10 added to 455": "solve max-cover --radius 1 --add 10",
}
SOUTH_WEST, NORTH_EAST = (-23.95, -46.83), (-23.38, -46.36)
STREETS_EACH_WAY = 400


def street_grid() -> str:
    """GeoJSON. The corners are shaken, so that few routes tie."""
    axes = np.linspace(SOUTH_WEST, NORTH_EAST, STREETS_EACH_WAY).T
    corners = np.stack(np.meshgrid(*axes[::-1]), axis=-1)
    corners += np.random.default_rng(0).uniform(-3e-4, 3e-4, corners.shape)
    features = [
        {
            "type": "Feature",
            "properties": {"oneway": ("no", "yes", "no", "-1")[number % 4]},
            "geometry": {"type": "LineString", "coordinates": line.round(6).tolist()},
        }
        for number, line in enumerate((*corners, *corners.swapaxes(0, 1)))
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def timed(words: list[str], home: str) -> str:
    command = [sys.executable, "-m", "facloc", *words, "--json"]
    started = time.perf_counter()
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(command, env=os.environ | {"FACLOC_HOME": home}, stdout=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - started, status
        if status:
            return "failed"
        output.seek(0)
        answer = json.load(output)
    proof = f"; {answer['status']}, gap {answer['gap']:.3%}" if "status" in answer else ""
    return f"{seconds:.1f} s, {usage.ru_maxrss * 1024 / 1e9:.2f} GB{proof}"


def main() -> None:
    folder = data_folder() / "geo"
    files = ["--places", str(folder / "sao_paulo_tracts_2010.csv")]
    files += ["--existing", str(folder / "sao_paulo_clinics.csv")]
    with tempfile.TemporaryDirectory() as home:
        travel: dict[str, list[str]] = {"straight lines (target 5 s, 1 GB)": []}
        if "--streets" in sys.argv:
            (streets := Path(home) / "streets.geojson").write_text(street_grid())
            travel[f"{STREETS_EACH_WAY**2:,} crossings"] = ["--roads", str(streets)]
        for kind, options in travel.items():
            for name, question in QUESTIONS.items():
                found = timed([*question.split(), *files, *options], home)
                print(f"{kind}; {name}: {found}", flush=True)


if __name__ == "__main__":
    main()
