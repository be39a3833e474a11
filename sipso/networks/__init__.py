"""The networks that say which particles inform each other."""
