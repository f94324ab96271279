"""Throwaway PostgreSQL, MariaDB and Redis servers on loopback."""

import itertools
import os
import shutil
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import psycopg

from tests.reference import need


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def eventually(check, seconds=90, pause=0.1):
    """The first true value of `check`. The limit only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := check()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(pause)
    return value


class PostgreSQL:
    def __init__(self):
        found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
        need(found, "PostgreSQL's initdb is not installed")
        self.programs = Path(found).resolve().parent
        self.folder = tempfile.mkdtemp(prefix="dogbone-postgresql-")
        self.user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        if self.user:
            shutil.chown(self.folder, self.user)
        self.port = free_port()
        self.numbers = itertools.count()
        self._call("initdb", "--auth=trust", "--username=dogbone", "--encoding=UTF8", "--no-sync")
        self.start()

    def _call(self, program, *arguments, check=True):
        command = [self.programs / program, "-D", f"{self.folder}/data", *arguments]
        subprocess.run(command, user=self.user, cwd=self.folder, check=check, stdout=subprocess.DEVNULL)

    def start(self):
        options = f"-h 127.0.0.1 -p {self.port} -k {self.folder}"
        self._call("pg_ctl", "start", "--wait", "-l", f"{self.folder}/log", "-o", options)

    def stop(self):
        self._call("pg_ctl", "stop", "--wait", "--mode=immediate", check=False)

    def new_database(self):
        name = f"lab{next(self.numbers)}"
        address = f"postgresql://dogbone@127.0.0.1:{self.port}"
        with psycopg.connect(f"{address}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{address}/{name}"

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)


class MariaDB:
    """Its database is in Latin-1, as older servers' are by default."""

    def __init__(self, folder):
        program = shutil.which("mariadbd") or shutil.which("mariadbd", path="/usr/sbin")
        need(program, "MariaDB is not installed")
        port = free_port()
        (folder / "lab").mkdir()
        options = ["--no-defaults", f"--datadir={folder}", f"--socket={folder}/socket", f"--port={port}"]
        options += ["--bind-address=127.0.0.1", "--skip-grant-tables", "--character-set-server=latin1"]
        options += ["--innodb-log-file-size=8M", *(["--user=root"] if os.geteuid() == 0 else [])]
        self.process = subprocess.Popen([program, *options], stderr=subprocess.DEVNULL)
        self.url = f"mariadb+pymysql://root@127.0.0.1:{port}/lab"
        eventually(lambda: listening(port))

    def stop(self):
        self.process.kill()
        self.process.wait()


class Redis:
    def __init__(self, certificate=None):
        """With the file of a key and its certificate, it speaks only TLS."""
        need(shutil.which("redis-server"), "redis-server is not installed")
        self.certificate = certificate
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"
        self.start()

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        if self.certificate:
            command += ["--port", "0", "--tls-port", str(self.port), "--tls-auth-clients", "no"]
            command += ["--tls-cert-file", self.certificate, "--tls-key-file", self.certificate]
        self.process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        eventually(lambda: listening(self.port))

    def stop(self):
        self.process.kill()
        self.process.wait()
