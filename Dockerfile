FROM python:3.11-slim-bookworm

# Pango is for PDFs, and Expat for rasterio.
RUN apt-get update \
    && apt-get install -y --no-install-recommends \
        libexpat1 libharfbuzz-subset0 libpango-1.0-0 libpangoft2-1.0-0 \
    && rm -rf /var/lib/apt/lists/*

RUN --mount=target=/source,rw \
    pip install --no-cache-dir -c /source/requirements.lock /source

RUN useradd --create-home --uid 1000 windsite \
    && install -d -o windsite -g windsite -m 700 /data /data/inbox /backups
USER windsite
WORKDIR /home/windsite
ENV WINDSITE_HOME=/data PORT=8000 PYTHONUNBUFFERED=1
EXPOSE 8000

CMD ["windsite", "serve", "--host", "0.0.0.0"]
