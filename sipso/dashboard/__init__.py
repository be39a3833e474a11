"""The Streamlit side: the page frame, widgets and server. Nothing else imports Streamlit."""
