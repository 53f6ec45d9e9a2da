"""The unit and meaning of each key in the summary of natural modes."""

from dynsim.output.glossary import Term

TERMS: dict[str, Term] = {
    "held_brakes": Term("", "Held by", "the brakes that hold their shafts in the `held` modes"),
    "*.frequencies": Term("Hz", "Frequencies", "undamped, rising; for `open` and for `held`"),
    "*.damping_ratios": Term("1", "Damping ratios", "of each mode, good while they are small"),
    "*.strained_parts": Term("", "Strained parts", "where each mode has most of its strain energy"),
}
