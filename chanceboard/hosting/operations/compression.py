from django.http import HttpRequest, HttpResponseBase
from django.middleware.gzip import GZipMiddleware

TEXT_TYPES = ("text/", "json", "xml", "javascript", "openapi")


class CompressText(GZipMiddleware):
    """Gzip whole text responses, static files included."""

    def process_request(self, request: HttpRequest) -> None:
        # Compression marks an ETag as weak, and WhiteNoise would then never recognise it.
        if tags := request.META.get("HTTP_IF_NONE_MATCH"):
            request.META["HTTP_IF_NONE_MATCH"] = tags.replace('W/"', '"')

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        kind = response.get("Content-Type", "")
        is_text = any(text in kind for text in TEXT_TYPES) and "openxml" not in kind
        if not is_text or response.has_header("Content-Range") or request.method == "HEAD":
            return response
        return super().process_response(request, response)
