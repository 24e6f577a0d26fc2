"""The few nouns that every other part shares."""
