"""A class: its seats, votes, pooled runs, challenges and marks. It uses no Streamlit."""
