"""Named arrays with units, the event log and the summary; HDF5 in and out."""
