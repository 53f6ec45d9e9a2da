"""The record and the state vector that all kernels work on."""
