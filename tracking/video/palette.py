"""A colour for each identity, the same in the player, the plots and exported videos."""

PALETTE = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#8f7ae5")
"""Okabe and Ito's seven colours for colour-blind readers, with a violet in place of their black."""


def colour_of(identity: int) -> str:
    """The identity's colour, as CSS writes it."""
    return PALETTE[(identity - 1) % len(PALETTE)]
