"""Calibrate EMBO's five parameters as the paper does, with Taguchi's L16 array.

    python examples/taguchi_calibration.py          # scaled down, about a minute
    python examples/taguchi_calibration.py --full   # the paper's protocol

If it is stopped, the same command goes on from where it was.
"""

import argparse
import shlex
import sys
from pathlib import Path

import ipsld

SCALED_DOWN = (
    "Scaled down: 10 casts and 30 charges, 5 runs a row of {seconds:g} s each. --full is the paper's protocol."
)
FULL = "The paper's protocol: 34 casts and 115 charges, 10 runs a row of {seconds:g} s each."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--full", action="store_true", help="34 casts and 115 charges, ten runs a row")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS", help="of each run, in place of the usual")
    parser.add_argument("-o", "--output", type=Path, metavar="FOLDER", help="for the tables, figure and parameters")
    arguments = parser.parse_args()
    folder = arguments.output or Path("taguchi-full" if arguments.full else "taguchi")

    casts, charges, runs, seconds = (34, 115, 10, 34 * 115 * 10 / 1000) if arguments.full else (10, 30, 5, 1.0)
    seconds = seconds if arguments.time_limit is None else arguments.time_limit
    print((FULL if arguments.full else SCALED_DOWN).format(seconds=seconds), flush=True)

    calibration = ipsld.study.calibrate(
        ipsld.generate(casts, charges, seed=1),
        "embo",
        runs=runs,
        time_limit=seconds,
        file=folder / "runs.csv",
        progress=True,
    )
    print(f"\n{calibration}\n")
    print("Wrote", ", ".join(map(str, calibration.save(folder))))
    params = shlex.quote(str(folder / "params.json"))
    print(f"To use the best levels: ipsld solve INSTANCE --method embo --params {params}")


if __name__ == "__main__":
    try:
        main()
    except ipsld.Error as error:
        sys.exit(f"error: {error}")
    except KeyboardInterrupt:
        print("Interrupted. The same command goes on from here.", file=sys.stderr)
        sys.exit(130)
