"""A box of its own for every identity, also when it is merged, cut up or hidden."""
