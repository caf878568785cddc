"""docker-compose.yml, read as Compose reads it."""

import json
import re
import shlex
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parents[1]
VARIABLE = re.compile(r"\$\$|\$\{(\w+)(?::([-?])((?:\$\{\w+\}|[^}])*))?\}")


def services(variables):
    """Each service, with `variables` put in as from .env, and its command as a list."""

    def value(found):
        name, fallback, text = found.groups()
        if name and not variables.get(name) and fallback != "-":
            raise KeyError(name)
        if given := variables.get(name):
            return json.dumps(given)[1:-1]
        return VARIABLE.sub(value, text) if name else "$"

    written = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    read = json.loads(VARIABLE.sub(value, json.dumps(written)))
    for service in read.values():
        command = service.get("command") or _image_command()
        service["command"] = shlex.split(command) if isinstance(command, str) else command
    return read


def _image_command():
    return json.loads(re.search(r"^CMD (.*)", (ROOT / "Dockerfile").read_text(), re.MULTILINE)[1])
