"""Readers and writers of instances and schedules, one format a file."""
