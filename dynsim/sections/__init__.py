"""The declarations of a scenario's keys, one class for each section of the file."""
