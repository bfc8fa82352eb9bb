"""Everything that decides: `solve`, the flocks, their rivals and the exact method."""
