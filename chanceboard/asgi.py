"""What `serve` and the Docker image run. Unlike `wsgi`, it cannot be held up by a slow device."""

from chanceboard import wsgi
from chanceboard.hosting.serving.server import WebServer

application = WebServer(wsgi.application)
