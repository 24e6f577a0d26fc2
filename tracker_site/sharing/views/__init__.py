"""The pages of shares, links and comments."""
