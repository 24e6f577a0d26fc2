"""Andriyenko, Schindler and Roth: discrete-continuous optimisation."""
