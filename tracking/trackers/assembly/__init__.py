"""From who is in which detection to a box for every identity, also when it is merged, cut up or hidden."""
