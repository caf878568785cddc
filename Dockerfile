FROM python:3.11-slim AS build
ENV PIP_NO_CACHE_DIR=1 PIP_DISABLE_PIP_VERSION_CHECK=1
RUN python -m venv /opt/chanceboard
WORKDIR /source
# The locked packages come first, so that a change to the code reuses their layer.
COPY requirements/runtime.txt requirements/
RUN /opt/chanceboard/bin/pip install --require-hashes -r requirements/runtime.txt
COPY . .
RUN /opt/chanceboard/bin/pip install --no-deps .

FROM python:3.11-slim
RUN useradd --uid 10001 --create-home chanceboard \
    && install -d -o chanceboard -g chanceboard -m 700 /backups
COPY --from=build /opt/chanceboard /opt/chanceboard
ENV PATH=/opt/chanceboard/bin:$PATH PYTHONUNBUFFERED=1 GRANIAN_HOST=0.0.0.0
USER chanceboard
WORKDIR /home/chanceboard
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=15s --start-period=60s \
    CMD ["python", "-m", "chanceboard.hosting.operations.probe"]
CMD ["granian", "--interface=asginl", "--http=1", "--backpressure=4096", "--no-ws", "--log-level=warning", "--http1-header-read-timeout=60000", "--workers-kill-timeout=5", "chanceboard.asgi:application"]
