FROM python:3.11-slim

ENV PIP_NO_CACHE_DIR=1 PYTHONUNBUFFERED=1
COPY requirements/run.txt /tmp/requirements.txt
RUN pip install --require-hashes --no-deps -r /tmp/requirements.txt
COPY . /tmp/unbraid
RUN pip install --no-deps /tmp/unbraid \
    && useradd --uid 10001 --create-home unbraid \
    && install -d -o unbraid -m 700 /data

USER unbraid
ENV UNBRAID_DATA=/data UNBRAID_MODELS=/data/models NUMBA_CACHE_DIR=/data/cache/numba UNBRAID_JSON_LOGS=1
VOLUME /data
EXPOSE 8000
CMD ["unbraid", "serve", "--host", "0.0.0.0"]
