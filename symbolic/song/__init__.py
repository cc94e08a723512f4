"""A song: what was found in a take, which is kept, and what the user has changed. Its chart is made without a model."""
