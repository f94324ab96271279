FROM python:3.11-slim

ENV PYTHONUNBUFFERED=1 DOGBONE_HOME=/var/lib/dogbone
WORKDIR /opt/dogbone
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY pyproject.toml README.md hatch_build.py mkdocs.yml ./
COPY docs docs
COPY analysis analysis
COPY migrations migrations
COPY platform platform
RUN pip install --no-cache-dir --no-deps . \
    && useradd --system --create-home --home-dir $DOGBONE_HOME dogbone \
    && install -d -o dogbone -m 700 /var/backups/dogbone

USER dogbone
WORKDIR $DOGBONE_HOME
EXPOSE 8000
CMD ["dogbone", "serve", "--host", "0.0.0.0", "--port", "8000"]
