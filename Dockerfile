# SIPSO Lab as a server. docs/hosting.md says how to run it.
FROM python:3.11-slim

COPY requirements.txt /src/
RUN pip install --no-cache-dir -r /src/requirements.txt
COPY . /src
RUN pip install --no-cache-dir --no-deps /src

RUN useradd --uid 1000 --create-home sipso && install -d -o sipso /data /opt/compiled
USER 1000
WORKDIR /home/sipso
RUN NUMBA_CACHE_DIR=/opt/compiled python /src/tests/engine/kernels.py

ENV SIPSO_DATA=/data NUMBA_CACHE_DIR=/data/compiled
VOLUME /data
EXPOSE 8501
HEALTHCHECK --start-period=2m --timeout=10s CMD ["python", "/src/scripts/health.py", "8501"]

# Compiled code fits one kind of processor. On another it is compiled again, so it lives in the volume.
CMD ["sh", "-c", "cp -RuT /opt/compiled /data/compiled; exec sipso --host 0.0.0.0 --port 8501 --no-browser"]
