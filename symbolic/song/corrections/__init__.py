"""What a user changes in a chart: the edits they ask for, the corrections that are kept, and where to look."""
