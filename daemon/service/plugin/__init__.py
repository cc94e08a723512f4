"""Building the plug-in, and putting it where DAWs look."""
