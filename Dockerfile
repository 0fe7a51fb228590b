FROM python:3.11-slim

RUN useradd --system --uid 10001 --create-home fuelverdict \
    && install -d -o fuelverdict /data

COPY pyproject.toml constraints.txt README.md /source/
COPY app /source/app
COPY migrations /source/migrations
COPY examples/report.pdf /source/examples/
COPY seed /source/seed
RUN pip install --no-cache-dir --constraint /source/constraints.txt /source && rm -r /source

USER 10001
# Without FUELVERDICT_DATABASE_URL, the SQLite file is made here.
WORKDIR /data
VOLUME /data
EXPOSE 8000

HEALTHCHECK --interval=15s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000, timeout=4); c.request('GET', '/ready'); exit(c.getresponse().status != 200)"]
CMD ["fuelverdict", "serve", "--host", "0.0.0.0"]
