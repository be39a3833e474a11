"""The figures that are not animated, for Plotly. They are plain dictionaries, for speed."""
