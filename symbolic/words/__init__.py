"""A song's words, and the files that they come in. Times are seconds of the take."""
