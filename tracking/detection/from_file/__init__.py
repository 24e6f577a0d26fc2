"""Boxes that another program found."""
