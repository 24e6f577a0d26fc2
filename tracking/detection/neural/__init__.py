"""Whatever a neural network recognises."""
