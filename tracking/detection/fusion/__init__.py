"""Blobs and a model's boxes made into one table for the tracker, and its tracks given their classes."""
