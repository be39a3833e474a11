"""What users see, made without Streamlit: the player, Plotly figures, tables and reports."""
