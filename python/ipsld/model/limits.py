"""The largest input that is accepted."""

FORMAT_VERSION = 1
CHARGES = 20_000
STAGES = 16
MACHINES = 200
LADLES = 1_000
HORIZON = 1_000_000  # minutes
RATE = 1e12  # any power, energy or weight, so that no cost overflows
FILE_BYTES = 50_000_000
