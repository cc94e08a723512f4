"""The plug-ins on a DAW's tracks, heard as one performance. Their own sources are in `plugin/`."""
