"""The five papers' numbers and figures, worked out again: `python -m results.papers FOLDER`.

One module a paper. Each holds what the paper prints, and computes all else.
"""
