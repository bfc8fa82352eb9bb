"""Instances and schedules as validated data. This package imports nothing else of ipsld."""
