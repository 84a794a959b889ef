"""A real PostgreSQL of our own, in a temporary folder and on the loopback interface."""

import os
import shutil
import socket
import subprocess
import tempfile
from itertools import count
from pathlib import Path
from urllib.parse import quote

PASSWORD = "s3cr@t/p#w?d"


def find_programs():
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), key=lambda path: float(path.parts[-3]))
    return found[-1].parent if found else None


class Postgres:
    def __init__(self, programs):
        self._programs = programs
        self._user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
        self._folder = Path(tempfile.mkdtemp(prefix="camqc-postgres-"))
        self._names = count()
        self.running = False
        (self._folder / "password").write_text(PASSWORD, encoding="utf-8")
        if self._user:
            for path in (self._folder, self._folder / "password"):
                shutil.chown(path, self._user)
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        options = "-D data -U bench --pwfile password -A scram-sha-256 -E UTF8 --no-locale --no-sync"
        self._run("initdb", *options.split())

    def start(self):
        if not self.running:
            options = f"-p {self.port} -h 127.0.0.1 -c unix_socket_directories= -c fsync=off"
            self._run("pg_ctl", "start", "-D", "data", "-l", "log", "-w", "-t", "120", "-o", options)
            self.running = True

    def stop(self):
        if self.running:
            self._run("pg_ctl", "stop", "-D", "data", "-m", "fast", "-w", "-t", "120")
            self.running = False

    def remove(self):
        self.stop()
        shutil.rmtree(self._folder)

    def url(self, database, password=PASSWORD):
        return f"postgresql://bench:{quote(password, safe='')}@127.0.0.1:{self.port}/{database}"

    def new_database(self, options=""):
        name = f"shop{next(self._names)}"
        self.sql(self.url("postgres"), f"CREATE DATABASE {name} {options}")
        return self.url(name)

    def sql(self, url, statement):
        import psycopg

        with psycopg.connect(url, autocommit=True) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def _run(self, program, *arguments):
        ran = subprocess.run(
            [self._programs / program, *arguments],
            cwd=self._folder,
            user=self._user,
            capture_output=True,
            text=True,
            timeout=180,
        )
        assert ran.returncode == 0, ran.stdout + ran.stderr
