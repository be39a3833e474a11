"""All that stands still, as Plotly figures: plain dictionaries, which are quick to make."""
