"""Real music from Debian's games, for the models that must have heard records."""
