"""The networks that find beats and bars in sound."""
