"""Prints the paper's experiment as a Markdown table, and lays out some of its pictures."""
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

Side = dict[str, Any]
PICTURED = ["gi@paper feedback=false", "gi@paper,no-guiding", "gi@paper,no-relaxed-hint"]


def short_name(side: Side) -> str:
    return side["name"].removeprefix("gi@paper").strip(", ")


def change(side: Side, baseline: Side, metric: str) -> str:
    if metric not in side:
        return ""
    text = f"{side[metric] / baseline[metric] - 1:+.1%}".replace("-", "−")
    return text if side["against_baseline"][metric]["verdict"] in ("better", "worse") else f"({text})"


def main(folder: Path, picture: str) -> None:
    sides: list[Side] = json.loads((folder / "results.json").read_text())["sides"]
    baselines = {side["comparison"]: side for side in sides if side["baseline"] is None}
    print("| Comparison | Scene | `gi@paper`'s FLIP | Other side | FLIP | Relative MSE | Flicker |")
    print("|---|---|---|---|---|---|---|")
    for side in sides:
        if side["baseline"] is None:
            continue
        baseline = baselines[side["comparison"]]
        scene = Path(side["scene"]).stem + (", moving" if side["last_change"] else "")
        changes = " | ".join(change(side, baseline, metric) for metric in ("flip", "relmse", "flicker"))
        print(f"| {side['comparison']} | {scene} | {baseline['flip']:.3f} | `{short_name(side)}` | {changes} |")

    tiles: list[str] = []
    for name in PICTURED:
        side = next(side for side in sides if side["name"] == name)
        first, other = (folder / one["folder"] for one in (baselines[side["comparison"]], side))
        labels = ["gi@paper", "its FLIP", short_name(side), "its FLIP", "reference"]
        files = [first / "picture.png", first / "flip.png", other / "picture.png", other / "flip.png", first / "reference.png"]
        for label, file in zip(labels, files):
            tiles += ["-label", label, str(file)]
    subprocess.run(["montage", *tiles, "-tile", "5x", "-geometry", "+2+2", "-strip", "-quality", "92", picture], check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
