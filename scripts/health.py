"""Fail unless the dashboard answers on this port. It is the Dockerfile's health check."""

import os
import sys
from http.client import HTTPConnection

base = f"/{os.environ.get('STREAMLIT_SERVER_BASE_URL_PATH', '').strip('/')}".rstrip("/")
connection = HTTPConnection("127.0.0.1", int(sys.argv[1]), timeout=8)
try:
    connection.request("GET", f"{base}/_stcore/health")
    status = connection.getresponse().status
except OSError as error:
    sys.exit(f"SIPSO Lab does not answer: {error}")
sys.exit(None if status == 200 else f"SIPSO Lab answers {status}")
