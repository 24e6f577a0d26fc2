"""The run page: the player, its plots and the review queue."""
