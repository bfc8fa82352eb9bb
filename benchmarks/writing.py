"""How long each form of a plan takes to write, and how large it is: python benchmarks/writing.py [CHARGES]..."""

import sys
import tempfile
import time
from pathlib import Path

import ipsld

SUFFIXES = (".json", ".csv", ".xlsx", ".html", ".svg", ".png", ".pdf")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for suffix in SUFFIXES:  # so that no import is timed
            ipsld.solve(ipsld.example(), max_evaluations=2000).save(Path(folder, f"plan{suffix}"))
        print("charges  form   CPU seconds        kB")
        for charges in map(int, sys.argv[1:] or ["115", "1150"]):
            result = ipsld.solve(ipsld.generate(-(-charges * 34 // 115), charges, seed=1), time_limit=3)
            for suffix in SUFFIXES:
                path, began = Path(folder, f"plan{suffix}"), time.process_time()
                result.save(path)
                print(
                    f"{charges:7}  {suffix:5}  {time.process_time() - began:11.2f}  {path.stat().st_size / 1000:8,.0f}"
                )


if __name__ == "__main__":
    main()
