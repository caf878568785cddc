import logging


class WithoutPaths(logging.Filter):
    """A path may hold a link's secret, so Django's messages get its route in its place."""

    def filter(self, record: logging.LogRecord) -> bool:
        request = getattr(record, "request", None)
        if (path := getattr(request, "path", None)) and isinstance(record.args, tuple):
            match = getattr(request, "resolver_match", None)
            route = f"/{match.route}" if match else "(no route)"
            # Django escapes what it logs.
            spellings = (path, path.encode("unicode_escape").decode())
            record.args = tuple(route if part in spellings else part for part in record.args)
        return True
